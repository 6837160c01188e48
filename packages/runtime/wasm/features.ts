// The WebAssembly twin of `src/primitives/features.ts`, which says what each function does.
import { NO_FEATURE, VALUES_OFFSET, VARIANCE_FLOOR, VARIANCE_MASK, WEIGHT_SHIFT } from "./feature-layout";

/** @inline */
function total(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.add(pairs, i32x4.shuffle(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** @inline */
function gather(first: i32, second: i32, third: i32, fourth: i32): v128 {
  return v128.load32_lane(
    fourth,
    v128.load32_lane(third, v128.load32_lane(second, v128.load32_zero(first), 1), 2),
    3,
  );
}

/** @inline */
function scatter(first: i32, second: i32, third: i32, fourth: i32, features: v128): void {
  v128.store32_lane(first, features, 0);
  v128.store32_lane(second, features, 1);
  v128.store32_lane(third, features, 2);
  v128.store32_lane(fourth, features, 3);
}

/** @inline */
function variancesOf(features: v128): v128 {
  return v128.and(features, i32x4.splat(VARIANCE_MASK));
}

/** @inline */
function updated(features: v128, step: i32, shrink: i32, rounding: i32): v128 {
  const variances = variancesOf(features);
  const roundings = i32x4.splat(rounding);
  const moved = i32x4.shr_s(i32x4.add(i32x4.mul(variances, i32x4.splat(step)), roundings), 16);
  const squares = i32x4.shr_s(i32x4.mul(variances, i32x4.sub(variances, i32x4.splat(VARIANCE_FLOOR))), 13);
  const learnt = i32x4.shr_s(i32x4.add(i32x4.mul(squares, i32x4.splat(shrink)), roundings), 16);
  return i32x4.sub(i32x4.add(features, i32x4.shl(moved, WEIGHT_SHIFT)), learnt);
}

/** @inline */
export function sumFeatures(list: i32, end: i32, variances: i32): i32 {
  // The last group of four is filled up.
  store<i32>(end, NO_FEATURE);
  store<i32>(end, NO_FEATURE, 4);
  store<i32>(end, NO_FEATURE, 8);
  let weightSums = i32x4.splat(0);
  let varianceSums = weightSums;
  let at = list;
  do {
    const features = gather(load<i32>(at), load<i32>(at, 4), load<i32>(at, 8), load<i32>(at, 12));
    v128.store(at, features, VALUES_OFFSET);
    weightSums = i32x4.add(weightSums, i32x4.shr_s(features, WEIGHT_SHIFT));
    varianceSums = i32x4.add(varianceSums, variancesOf(features));
    at += 16;
  } while (at < end);
  v128.store(variances, varianceSums);
  return total(weightSums);
}

/** @inline */
export function varianceSum(variances: i32): i32 {
  return total(v128.load(variances));
}

/** @inline */
export function updateFeatures(list: i32, end: i32, step: i32, shrink: i32, rounding: i32): void {
  let at = list;
  do {
    const features = updated(v128.load(at, VALUES_OFFSET), step, shrink, rounding);
    scatter(load<i32>(at), load<i32>(at, 4), load<i32>(at, 8), load<i32>(at, 12), features);
    at += 16;
  } while (at < end);
}

/** @inline */
export function updateFour(
  first: i32,
  second: i32,
  third: i32,
  fourth: i32,
  step: i32,
  shrink: i32,
  rounding: i32,
): void {
  scatter(
    first,
    second,
    third,
    fourth,
    updated(gather(first, second, third, fourth), step, shrink, rounding),
  );
}
