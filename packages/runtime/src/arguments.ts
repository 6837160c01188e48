/** Bytes in any of the forms that the engine takes. */
export type Bytes = Uint8Array | ArrayBuffer | readonly number[];

/** The built-in type of a value of any realm: `"String"`, `"ArrayBuffer"`, ... */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function rejectType(name: string, expected: string, value: unknown, hint = ""): never {
  const found = typeof value === "number" ? value : typeName(value);
  throw new TypeError(`${name} must be ${expected}, got ${found}${hint}`);
}

/** Gives a view of `value`, or a copy if it is a `number[]`. If it is a string, the error recommends `forStrings`. */
export function toBytes(value: Bytes, name: string, forStrings?: string): Uint8Array {
  if (value instanceof Uint8Array) return value;
  const type = typeName(value);
  if (type === "Uint8Array") return value as unknown as Uint8Array;
  if (type === "ArrayBuffer") return new Uint8Array(value as ArrayBuffer);
  if (!Array.isArray(value)) {
    const hint = type === "String" && forStrings ? `; for strings use ${forStrings}` : "";
    rejectType(name, "a Uint8Array, ArrayBuffer or number[]", value, hint);
  }
  const bytes = new Uint8Array(value);
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] !== value[index])
      rejectType(`${name}[${index}]`, "an integer from 0 to 255", value[index]);
  }
  return bytes;
}

/** `Uint8Array<ArrayBuffer>`, spelt so that TypeScript before 5.7 reads it as `Uint8Array`. */
export type OwnedBytes = ReturnType<Uint8Array["slice"]>;

/** What a function returns for a source of type `Source`: `number[]` for `number[]`, else `Uint8Array`. */
export type BytesLike<Source> = Source extends readonly number[] ? number[] : OwnedBytes;

export function likeSource<Source extends Bytes>(bytes: Uint8Array, source: Source): BytesLike<Source> {
  return (Array.isArray(source) ? Array.from(bytes) : bytes) as BytesLike<Source>;
}

export function checkOptions(options: object): void {
  if (typeof options !== "object" || !options) rejectType("options", "an object", options);
}

export function checkFlag(value: boolean, name: string): boolean {
  return typeof value === "boolean" ? value : rejectType(name, "a boolean", value);
}
