// The WebAssembly twin of `src/primitives/features.ts`, which says what each function does.

function total(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

export function sumFeatures(list: i32, end: i32, varianceSum: i32): i32 {
  let weights = i32x4.splat(0);
  let variances = weights;
  for (let at = list; at < end; at += 16) {
    let features = v128.load32_zero(load<i32>(at));
    features = v128.load32_lane(load<i32>(at, 4), features, 1);
    features = v128.load32_lane(load<i32>(at, 8), features, 2);
    features = v128.load32_lane(load<i32>(at, 12), features, 3);
    v128.store(at, features, 256);
    weights = i32x4.add(weights, i32x4.shr_s(features, 14));
    variances = i32x4.add(variances, v128.and(features, i32x4.splat(0x3fff)));
  }
  store<i32>(varianceSum, total(variances));
  return total(weights);
}

export function updateFeatures(list: i32, end: i32, step: i32, shrink: i32, rounding: i32): void {
  const steps = i32x4.splat(step);
  const shrinks = i32x4.splat(shrink);
  const roundings = i32x4.splat(rounding);
  const floors = i32x4.splat(160);
  const mask = i32x4.splat(0x3fff);
  for (let at = list; at < end; at += 16) {
    const features = v128.load(at, 256);
    const variances = v128.and(features, mask);
    const moved = i32x4.shr_s(i32x4.add(i32x4.mul(variances, steps), roundings), 16);
    const squares = i32x4.shr_s(i32x4.mul(variances, i32x4.sub(variances, floors)), 13);
    const learnt = i32x4.shr_s(i32x4.add(i32x4.mul(squares, shrinks), roundings), 16);
    const updated = i32x4.sub(i32x4.add(features, i32x4.shl(moved, 14)), learnt);
    v128.store32_lane(load<i32>(at), updated, 0);
    v128.store32_lane(load<i32>(at, 4), updated, 1);
    v128.store32_lane(load<i32>(at, 8), updated, 2);
    v128.store32_lane(load<i32>(at, 12), updated, 3);
  }
}
