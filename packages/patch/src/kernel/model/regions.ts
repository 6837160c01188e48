// Looks up the regions of the window, which give each place its address and its kind of content.
import { smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { loadWord } from "@fossildelta/runtime/primitives/memory";
import { REGION_BIAS, REGION_BYTES, REGION_END, REGION_OFFSET, REGIONS } from "../layout";

let regionCount: i32 = 0;

export function resetRegions(count: i32): void {
  regionCount = count;
}

export function regionOf(place: i32): i32 {
  let low: i32 = 0;
  for (let high = regionCount - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (place < loadWord(REGIONS + middle * REGION_BYTES + REGION_END)) high = middle;
    else low = middle + 1;
  }
  return REGIONS + low * REGION_BYTES;
}

export function addressOf(place: i32): i32 {
  return (place + loadWord(regionOf(place) + REGION_OFFSET)) | 0;
}

export function biasOf(place: i32): i32 {
  return loadWord(regionOf(place) + REGION_BIAS);
}

/** Where a copy that has come to `place` first crosses into another region, or else `end`. */
export function pieceEnd(place: i32, distance: i32, end: i32): i32 {
  return smaller(
    smaller(end, loadWord(regionOf(place) + REGION_END)),
    loadWord(regionOf(place - distance) + REGION_END) + distance,
  );
}
