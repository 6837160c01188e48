import { writeStandardOutput } from "../files/standard-output";
import { printable } from "../terminal/messages";

const BATCH_CHARACTERS = 2 ** 16;

function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

/** `JSON.stringify` leaves some control characters raw. `printable` spells them as JSON does. */
function toJson(value: unknown): string {
  return printable(JSON.stringify(value));
}

function* partsOf(fields: object): Generator<string> {
  let opening = "{";
  for (const [name, value] of Object.entries(fields)) {
    if (value === undefined) continue;
    yield `${opening}\n  ${toJson(name)}: `;
    opening = ",";
    if (!isList(value)) yield toJson(value);
    else {
      let separator = "[";
      for (const item of value) {
        yield `${separator}\n    ${toJson(item)}`;
        separator = ",";
      }
      yield separator === "[" ? "[]" : "\n  ]";
    }
  }
  yield "\n}\n";
}

/** Prints an object with a line for each item of its lists, which may be of any length. */
export async function printJson(fields: object): Promise<void> {
  let batch = "";
  for (const part of partsOf(fields)) {
    batch += part;
    if (batch.length < BATCH_CHARACTERS) continue;
    await writeStandardOutput(batch);
    batch = "";
  }
  await writeStandardOutput(batch);
}
