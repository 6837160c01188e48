// A lookup reads a list's bounds, then its entries, then the bytes at those places, and each read misses the cache.
// WebAssembly has no instruction that prefetches. But reads that do not depend on each other overlap, so each of the
// three steps is taken for several lookups at once, ahead of the search. Nothing here changes what is found.
import { smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { load8, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { listFor } from "./place-index";

/** About as many reads as a processor keeps under way. */
const PREFETCHED_LOOKUPS: i32 = 16;
/** Only a list of up to this many bytes is tried whole, so only then is it known which places will be read. */
const SHORT_LIST: i32 = 24;

/** A word for each lookup, and then the places to read. */
const LISTS: i32 = 0x3000;
const PLACES: i32 = LISTS + 4 * PREFETCHED_LOOKUPS;

/** Brings into the cache what the lookups of the next places from `from` on will read. Returns where those end. */
export function prefetch(index: i32, from: i32, limit: i32): i32 {
  const count = smaller(PREFETCHED_LOOKUPS, limit - from);
  const listsEnd = LISTS + 4 * count;
  let sum: i32 = 0;
  for (let at = LISTS, place = from; at < listsEnd; at += 4) storeWord(at, listFor(index, place++));
  for (let at = LISTS; at < listsEnd; at += 4) sum ^= loadWord(loadWord(at)) ^ loadWord(loadWord(at) - 4);
  for (let at = LISTS; at < listsEnd; at += 4) sum ^= loadWord(loadWord(loadWord(at) - 4));
  let placesEnd = PLACES;
  for (let at = LISTS; at < listsEnd; at += 4) {
    const low = loadWord(loadWord(at) - 4);
    const bytes = loadWord(loadWord(at)) - low;
    for (let offset: i32 = 0; offset < SHORT_LIST; offset += 4)
      storeWord(placesEnd + offset, loadWord(low + offset));
    placesEnd += smaller(bytes, SHORT_LIST);
  }
  for (let at = PLACES; at < placesEnd; at += 4) sum ^= load8(loadWord(at));
  // The compilers would drop reads whose result is not used.
  storeWord(LISTS, sum);
  return from + count;
}
