// Codes a destination in full, highest byte first, so that frequent ones become cheap.
// docs/patch-model.md, "Destinations in full".
import { flag } from "@fossildelta/runtime/primitives/arithmetic";
import { addHistory, addPrediction, codeByte } from "../coder/bytes";
import * as names from "../contexts";
import { hash } from "../hash";

let lastDestination: i32 = 0;

export function resetDestinations(): void {
  lastDestination = 0;
}

function predictLike(other: i32, name: i32, known: i32, shift: i32): void {
  addPrediction((other >> shift) & 255, name, 2 * shift + flag((other >>> shift) >>> 8 === known));
}

/** `address` is that of the field, and `before` holds the four bytes before it. */
export function codeDestination(destination: i32, kind: i32, guess: i32, address: i32, before: i32): i32 {
  let known: i32 = 0;
  for (let shift: i32 = 24; shift >= 0; shift -= 8) {
    const prefix = hash(known, 16 * shift + kind);
    addHistory(names.DESTINATION_PREFIX, prefix);
    addHistory(prefix, lastDestination);
    addHistory(prefix + 1, before);
    predictLike(guess, names.DESTINATION_LIKE_GUESS + 4 * kind, known, shift);
    predictLike(address, names.DESTINATION_LIKE_OWN_ADDRESS + 4 * kind, known, shift);
    predictLike(lastDestination, names.DESTINATION_LIKE_LAST + 4 * kind, known, shift);
    known = (known << 8) | codeByte((destination >> shift) & 255, names.DESTINATION_BYTE);
  }
  lastDestination = known;
  return known;
}
