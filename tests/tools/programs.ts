// Two versions of a made-up program for each processor. The second has a few functions more, so most calls move.
import { seeded } from "../../apps/bench/src/corpus/random";

const word = (value) => [0, 8, 16, 24].map((shift) => (value >>> shift) & 255);
const leb = (value) => [(value & 127) | 128, (value >> 7) & 127];

/** `call` and `data` lead from the address `at` to the address `to`, and `plain` is another instruction. */
export const PROCESSORS = {
  x86: {
    plain: (n) => [0x8b, 0x44, 0x24, 4 * n],
    call: (at, to) => [0xe8, ...word(to - at - 5)],
    data: (at, to) => [0x0f, 0x84, ...word(to - at - 6)],
  },
  "x86-64": {
    plain: (n) => [0x48, 0x89, 0x45, 8 * n],
    call: (at, to) => [0xe8, ...word(to - at - 5)],
    data: (at, to) => [0x48, 0x8d, 0x05, ...word(to - at - 7)],
  },
  arm64: {
    plain: (n) => word(0xaa0003e0 + (n << 16)),
    call: (at, to) => word(0x94000000 | (((to - at) >> 2) & 0x3ffffff)),
    data(at, to) {
      const pages = (to >> 12) - (at >> 12);
      return [
        ...word(0x90000001 | ((pages & 3) << 29) | ((pages << 3) & 0xffffe0)),
        ...word(0x91000021 | ((to & 4095) << 10)),
      ];
    },
  },
  arm: {
    plain: (n) => word(0xe1a00000 + n),
    call: (at, to) => word(0xeb000000 | (((to - at - 8) >> 2) & 0xffffff)),
  },
  thumb: {
    plain: (n) => [n, 0x46],
    call: (at, to) => word(0xf800f000 | (((to - at - 4) >> 12) & 0x7ff) | (((to - at - 4) & 0xffe) << 15)),
  },
  riscv: {
    plain: (n) => word(0x513 + (n << 20)),
    call(at, to) {
      const far = to - at;
      return word(
        0xef | ((far >> 20) << 31) | (far & 0xff000) | ((far & 0x800) << 9) | ((far & 0x7fe) << 20),
      );
    },
    data: (at, to) => [...word(0x517 | ((to - at + 0x800) & -4096)), ...word(0x50513 | ((to - at) << 20))],
  },
  wasm: {
    head: [0, 0x61, 0x73, 0x6d],
    plain: (n) => [0x20, n & 7, 0x6a + (n >> 3)],
    call: (_at, _to, index) => [0x10, ...leb(200 + index)],
    data: (_at, to) => [0x41, ...leb(200 + (to >> 2))],
  },
  table: {
    plain: (n) => word(n),
    call: (_at, to) => word(0x10000 + to),
  },
};

function assemble({ head = [], plain, call, data = call }, functions) {
  const places = new Map();
  let bytes = [];
  // The first pass finds the addresses that the second uses.
  for (let pass = 0; pass < 2; pass++) {
    bytes = [...head];
    for (const [index, { id, steps }] of functions.entries()) {
      places.set(id, [bytes.length, index]);
      for (const [kind, value] of steps) {
        const encode = kind === 0 ? call : data;
        bytes.push(
          ...(kind > 1 ? plain(value & 31) : encode(bytes.length, ...(places.get(value) ?? [0, 0]))),
        );
      }
    }
  }
  return Uint8Array.from(bytes);
}

/** `processor` is a name in `PROCESSORS`, or a description like those. */
export function programPair(processor, count = 200, seed = 1) {
  const random = seeded(seed);
  const make = (id) => ({
    id,
    steps: Array.from({ length: 10 + random(20) }, () => [random(9), random(count)]),
  });
  const before = Array.from({ length: count }, (_, id) => make(id));
  const after = before.flatMap((old, id) => {
    if (id % 40 === 7) return [make(count + id), old];
    // One instruction names another register or function.
    return id % 25 === 3 ? { id, steps: old.steps.with(5, [old.steps[5][0], random(count)]) } : old;
  });
  return [before, after].map((functions) => assemble(PROCESSORS[processor] ?? processor, functions));
}
