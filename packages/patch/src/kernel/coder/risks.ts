// Most bytes of an edited copy stand in surroundings that hardly ever change, and are passed over in stretches.
// Each sort of surroundings has a risk. A change raises it, and each visit that finds no change lowers it by one.
import { bitLength, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { multiply } from "@fossildelta/runtime/primitives/bits";
import { load8, load32, store8 } from "@fossildelta/runtime/primitives/memory";
import { fieldAt } from "../fields";
import { RISKS, WASM } from "../layout";

/** A higher limit would keep surroundings in view for long after they have stopped changing. */
const MAX_RISK: i32 = 31;

function riskBefore(at: i32): i32 {
  return RISKS + (load32(at - 2) & 0xffff);
}

function riskAhead(at: i32): i32 {
  return RISKS + 0x10000 + (load32(at) & 0xffff);
}

/** The upper half of a word tells a pointer or a counter from other data. */
function riskAbove(at: i32, address: i32): i32 {
  return RISKS + 0x20000 + (multiply((load32(at) & -4096) | (address & 3), 0x6b43a9b5) >>> 16);
}

/**
 * The number of bytes from `from` on, up to `limit`, that start no field and whose risks are at most `quietRisk`.
 * That is one less than a power of two.
 */
export function quietLength(from: i32, limit: i32, content: i32, address: i32, quietRisk: i32): i32 {
  let length: i32 = 0;
  for (; length < limit; length++) {
    const at = from + length;
    if ((load8(riskBefore(at)) | load8(riskAhead(at)) | load8(riskAbove(at, address + length))) > quietRisk)
      break;
    if (content >= WASM && fieldAt(content, at, (address + length) | 0) !== 0) break;
  }
  return length;
}

/** The bit lengths of the three risks at a place, packed into one context. */
export function risksAt(at: i32, address: i32): i32 {
  return (
    (bitLength(load8(riskBefore(at))) << 8) |
    (bitLength(load8(riskAhead(at))) << 4) |
    bitLength(load8(riskAbove(at, address)))
  );
}

function move(risk: i32, step: i32): void {
  store8(risk, smaller(larger(load8(risk) + step, 0), MAX_RISK));
}

export function moveRisks(at: i32, address: i32, step: i32): void {
  move(riskBefore(at), step);
  move(riskAhead(at), step);
  move(riskAbove(at, address), step);
}
