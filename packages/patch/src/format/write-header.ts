import { type Fingerprint, KINDS, type PatchDescription, VERSION } from "./header";
import { encodeNumbers, type PatchWriter } from "./patch-writer";

export function fromHex(hex: string): number[] {
  return Array.from(hex.match(/../g) ?? [], (digits) => Number.parseInt(digits, 16));
}

export function writeHeader(
  writer: PatchWriter,
  { kind, source, target }: Omit<PatchDescription, "version">,
): Generator<Uint8Array> {
  const encode = ({ size, sha256 }: Fingerprint): number[] => [...encodeNumbers(size), ...fromHex(sha256)];
  return writer.begin(Uint8Array.of(VERSION, KINDS.indexOf(kind), ...encode(source), ...encode(target)));
}
