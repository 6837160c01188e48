/// <reference path="./integers.d.ts" />

export function smaller(left: i32, right: i32): i32 {
  return left < right ? left : right;
}

export function larger(left: i32, right: i32): i32 {
  return left > right ? left : right;
}
