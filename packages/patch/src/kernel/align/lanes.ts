// The cheapest path through the target, found byte by byte over a few lanes. A lane is a distance that has matched
// lately, with the cheapest way to be on it. The first lane inserts.
import { flag, larger, smaller } from "@fossildelta/runtime/primitives/arithmetic";
import { runForward } from "@fossildelta/runtime/primitives/compare";
import { load8, load16, loadWord, storeWord } from "@fossildelta/runtime/primitives/memory";
import { BINARY, DATA } from "../layout";
import { addNode, NODE_DISTANCE, priceOfCopy } from "./path";
import { columnStep, TABLE_STEP } from "./place-index";
import {
  addressOffset,
  bytePrice,
  content,
  copyPrice,
  EARLIER_FIELD,
  FIRST_EDIT,
  fieldPrice,
  INSERTED_FIELD,
  insertPrice,
  isInField,
  missPrice,
  NEXT_OWN_MISS,
  nextFieldPrice,
  nextMissPrice,
  OWN_MISS,
  priceOfByte,
  REPEATED_MISS,
  resetPrices,
  TABLE_MISS,
} from "./prices";

const LANES: i32 = 0x1000;
const DISTANCE: i32 = 0;
const COST: i32 = 4;
/** Where the lane's segment starts, and the node before it. A node of its own is made once the lane leads. */
const START: i32 = 8;
const PREVIOUS: i32 = 12;
const NODE: i32 = 16;
/** The place of its last mismatch, and the difference there. */
const MISSED_AT: i32 = 20;
const DIFFERENCE: i32 = 24;
/**
 * The place at which the lane was last found or was the leader. A new lane replaces the one that has been idle
 * longest.
 */
const USED_AT: i32 = 28;
const LANE_BYTES: i32 = 32;

/** The cost and the node of the leader before each of the last places, for a lane that is found late. */
const TRAIL: i32 = 0x2000;
const TRAIL_LENGTH: i32 = 128;
/** The cost of a lane that has fallen so far behind that it is cheaper to enter it again. */
const ASLEEP: i32 = 1 << 30;
const SLEEP_MARGIN: i32 = 400;
/**
 * These bonuses are added to a lane's `USED_AT`, so that it is replaced later. A lane gets one for having led, a larger
 * one for having led for long, and the largest while staying on it is cheaper than entering it. Without them, the many
 * short matches in repetitive data would crowd out the true diagonal.
 */
const LEADER_BONUS: i32 = 200;
const MAX_LEAD_BONUS: i32 = 100000;
const CONTENDER_BONUS: i32 = 1000000;

let sourceEnd: i32 = 0;
let lanesEnd: i32 = 0;
let lanesLimit: i32 = 0;
let leader: i32 = 0;
export let leaderNode: i32 = 0;
export let leaderDistance: i32 = 0;
let leaderCost: i32 = 0;
let trailStart: i32 = 0;

/** `distance` gets a lane from the start. It is 0 if nothing lies before the target, and then there is none. */
export function beginLanes(count: i32, distance: i32, source: i32): void {
  sourceEnd = source;
  resetPrices();
  lanesEnd = LANES + (distance === 0 ? 1 : 2) * LANE_BYTES;
  lanesLimit = LANES + count * LANE_BYTES;
  storeWord(LANES + DISTANCE, 0);
  storeWord(LANES + LANE_BYTES + DISTANCE, distance);
  storeWord(LANES + LANE_BYTES + USED_AT, 0);
  storeWord(LANES + START, 0);
}

/** Puts all lanes to sleep but the one that `node` is on. */
export function resumeLanes(node: i32, place: i32): void {
  leaderNode = node;
  leaderDistance = loadWord(node + NODE_DISTANCE);
  leaderCost = 0;
  trailStart = place;
  for (let lane = LANES; lane < lanesEnd; lane += LANE_BYTES) {
    storeWord(lane + COST, ASLEEP);
    if (loadWord(lane + DISTANCE) === leaderDistance && (lane === LANES || leaderDistance !== 0))
      leader = lane;
  }
  storeWord(leader + COST, 0);
  storeWord(leader + NODE, node);
}

function enter(lane: i32, start: i32, previous: i32, cost: i32): void {
  storeWord(lane + COST, cost);
  storeWord(lane + START, start);
  storeWord(lane + PREVIOUS, previous);
  storeWord(lane + NODE, 0);
  storeWord(lane + MISSED_AT, 0);
  storeWord(lane + DIFFERENCE, 0);
}

export function hasLane(distance: i32): boolean {
  for (let lane = LANES + LANE_BYTES; lane < lanesEnd; lane += LANE_BYTES)
    if (loadWord(lane + DISTANCE) === distance) return true;
  return false;
}

function idlestLane(): i32 {
  let idlest: i32 = 0;
  let oldest = ASLEEP;
  for (let lane = LANES + LANE_BYTES; lane < lanesEnd; lane += LANE_BYTES) {
    const used =
      loadWord(lane + USED_AT) + flag(loadWord(lane + COST) < leaderCost + copyPrice) * CONTENDER_BONUS;
    if (lane !== leader && used < oldest) {
      idlest = lane;
      oldest = used;
    }
  }
  return idlest;
}

function trailAt(place: i32): i32 {
  return TRAIL + ((place & (TRAIL_LENGTH - 1)) << 3);
}

/** Opens a lane for a distance that matches near `place`, from the earlier place at which that is cheapest. */
export function addLane(place: i32, distance: i32): void {
  const lane = lanesEnd < lanesLimit ? lanesEnd : idlestLane();
  lanesEnd = larger(lanesEnd, lane + LANE_BYTES);
  storeWord(lane + DISTANCE, distance);
  storeWord(lane + USED_AT, place);
  storeWord(lane + COST, ASLEEP);
  const first = larger(larger(trailStart, place - TRAIL_LENGTH + 1), DATA + distance);
  let least = leaderCost;
  let start: i32 = 0;
  for (let at = place - 1, misses: i32 = 0; at >= first; at--) {
    if (load8(at) !== load8(at - distance)) misses += isInField(at) ? EARLIER_FIELD : missPrice;
    const cost = loadWord(trailAt(at)) + misses;
    if (cost > least + 2 * missPrice) break;
    if (cost >= least) continue;
    least = cost;
    start = at;
  }
  if (start === 0) return;
  const previous = loadWord(trailAt(start) + 4);
  enter(lane, start, previous, least + priceOfCopy(previous, start, distance));
}

function leaveTrail(from: i32, to: i32, step: i32): void {
  for (let at = larger(from, to - TRAIL_LENGTH); at < to; at++) {
    storeWord(trailAt(at), leaderCost + step * (at - from));
    storeWord(trailAt(at) + 4, leaderNode);
  }
}

/** Passes the bytes that every lane which is awake matches, since nothing changes there. Returns their number. */
export function passMatches(place: i32, limit: i32): i32 {
  if (loadWord(LANES + COST) !== ASLEEP) return 0;
  let length = limit - place;
  for (let lane = LANES + LANE_BYTES; lane < lanesEnd && length > 0; lane += LANE_BYTES)
    if (loadWord(lane + COST) !== ASLEEP)
      length = runForward(place, place - loadWord(lane + DISTANCE), length);
  leaveTrail(place, place + length, 0);
  return length;
}

/** Inserts bytes without looking at them, and returns the number. It is for long stretches without a match. */
export function passInserted(place: i32, length: i32): i32 {
  for (let lane = LANES + LANE_BYTES; lane < lanesEnd; lane += LANE_BYTES)
    if (loadWord(lane + COST) !== ASLEEP) return 0;
  leaveTrail(place, place + length, bytePrice);
  leaderCost += bytePrice * length;
  storeWord(LANES + COST, leaderCost);
  return length;
}

function priceOfMiss(lane: i32, place: i32, difference: i32, inField: boolean): i32 {
  const last = loadWord(lane + MISSED_AT);
  storeWord(lane + MISSED_AT, place);
  const distance = loadWord(lane + DISTANCE);
  if (content === BINARY) {
    const word = place - ((place + addressOffset) & 3) - TABLE_STEP;
    if (columnStep(word) === columnStep(word - distance)) return TABLE_MISS;
    if (place - distance >= sourceEnd) return last === place - 1 ? NEXT_OWN_MISS : OWN_MISS;
  }
  if (last === place - 1) return inField ? nextFieldPrice : nextMissPrice;
  const isRepeated = difference === loadWord(lane + DIFFERENCE);
  storeWord(lane + DIFFERENCE, difference);
  return (last === 0 ? FIRST_EDIT : 0) + (inField ? fieldPrice : isRepeated ? REPEATED_MISS : missPrice);
}

/** Takes every lane past the byte at `place`. */
export function stepLanes(place: i32): void {
  const byte = load8(place);
  const isLeaving = leaderDistance === 0 || load8(place - leaderDistance) !== byte;
  // A lane may be entered where the leader fails, if it has these two bytes.
  const waking = isLeaving ? load16(place) : -1;
  const inField = isInField(place);
  const ownPrice = priceOfByte(place);
  leaveTrail(place, place + 1, 0);
  if (isLeaving && leaderCost + insertPrice < loadWord(LANES + COST))
    enter(LANES, place, leaderNode, leaderCost + insertPrice);
  let best = LANES;
  let least = loadWord(LANES + COST);
  if (least !== ASLEEP) least += inField ? INSERTED_FIELD : ownPrice;
  storeWord(LANES + COST, least);
  for (let lane = LANES + LANE_BYTES; lane < lanesEnd; lane += LANE_BYTES) {
    const distance = loadWord(lane + DISTANCE);
    let cost = loadWord(lane + COST);
    const copied = load16(place - distance);
    // Most lanes are asleep and stay so. One test for that is easier to predict than those below.
    if ((flag(cost === ASLEEP) & flag(copied !== waking)) !== 0) continue;
    const difference = (byte - copied) & 255;
    if (difference === 0) {
      if (copied === waking && cost > leaderCost + copyPrice) {
        const entered = leaderCost + priceOfCopy(leaderNode, place, distance);
        if (entered < cost) {
          enter(lane, place, leaderNode, entered);
          cost = entered;
        }
      }
    } else if (cost !== ASLEEP) {
      cost += priceOfMiss(lane, place, difference, inField);
      if (cost > leaderCost + copyPrice + SLEEP_MARGIN) cost = ASLEEP;
      storeWord(lane + COST, cost);
    }
    if (cost < least) {
      least = cost;
      best = lane;
    }
  }
  if (loadWord(LANES + COST) >= least + insertPrice && best !== LANES) storeWord(LANES + COST, ASLEEP);
  leader = best;
  leaderCost = least;
  leaderDistance = loadWord(best + DISTANCE);
  if (loadWord(best + NODE) === 0)
    storeWord(best + NODE, addNode(loadWord(best + PREVIOUS), loadWord(best + START), leaderDistance));
  leaderNode = loadWord(best + NODE);
  const credit = LEADER_BONUS + smaller(2 * (place - loadWord(best + START)), MAX_LEAD_BONUS);
  storeWord(best + USED_AT, larger(loadWord(best + USED_AT), place + credit));
}
