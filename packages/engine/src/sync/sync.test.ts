import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { byteVersions, textVersions } from "../../../../tests/tools/arbitraries";
import { LEVELS } from "../../../../tests/tools/backends";
import { coded, noise, utf8 } from "../../../../tests/tools/bytes";
import { ROOT } from "../../../../tests/tools/command";
import { applyStringDelta, createStringDelta, DeltaReceiver, DeltaSender } from "../index";

const game = (x, y, hp) => JSON.stringify({ x, y, hp, name: "a player with a long name" });

/** What happens on the link at one step. `pick` chooses among the messages that were ever sent. */
const events = fc.array(
  fc.record({
    kind: fc.constantFrom(
      "deliver",
      "deliver",
      "deliver",
      "lose",
      "replay",
      "restart",
      "stranger",
      "join",
      "snapshot",
    ),
    pick: fc.nat(),
  }),
  { minLength: 10, maxLength: 40 },
);
/** States of one length whose numbers move by one, which is where changes cancel in the checksum. */
const walk = fc
  .array(fc.tuple(fc.nat(2), fc.nat(2), fc.nat(1)), { minLength: 8, maxLength: 8 })
  .map((moves) => moves.map(([x, y, hp]) => game(505 + x, 505 - y, hp)));

describe.each([
  ["strings that the checksum cannot tell apart", walk],
  ["strings", textVersions(4)],
  ["bytes", byteVersions(4)],
])("%s", (_, versions) => {
  test("over a faulty link, a receiver gives the right state or keeps its own, and a snapshot recovers", () => {
    fc.assert(
      fc.property(versions, events, (states, steps) => {
        let sender = new DeltaSender();
        let receiver = new DeltaReceiver();
        const stranger = new DeltaSender();
        const sent = [];
        let held;
        const send = (from, state) => {
          const previous = sent.findLast((entry) => entry.from === from);
          sent.push({ from, state, previous, order: sent.length, message: from.update(state) });
          return sent.at(-1);
        };
        const deliver = (entry, message = entry.message) => {
          const isSnapshot = message !== entry.message;
          let state;
          try {
            state = receiver.receive(
              typeof message === "string" ? JSON.parse(JSON.stringify(message)) : message,
            );
          } catch (error) {
            expect([error, isSnapshot, entry.previous === held]).toEqual([
              coded("OUT_OF_SYNC"),
              false,
              false,
            ]);
            return;
          }
          expect(Buffer.from(state).equals(Buffer.from(entry.state))).toBe(true);
          if (!isSnapshot && held?.from === entry.from) expect(entry.order).toBeGreaterThan(held.order);
          held = entry;
        };
        for (const { kind, pick } of steps) {
          if (kind === "restart") sender = new DeltaSender();
          if (kind === "join") [receiver, held] = [new DeltaReceiver(), undefined];
          const entry = send(kind === "stranger" ? stranger : sender, states[pick % states.length]);
          if (kind === "replay") deliver(sent[pick % sent.length]);
          if (kind === "snapshot") deliver(entry, sender.snapshot());
          else if (kind !== "lose") deliver(entry);
        }
      }),
    );
  });
});

test("a lost message is noticed where the checksum passes a wrong state", () => {
  const states = [0, 1, 2].map(
    (step) =>
      `{"x":${step ? 506 : 505},"y":${step ? 504 : 505},"hp":${step > 1 ? 8 : 9},"name":"a player with a long name"}`,
  );
  expect(applyStringDelta(states[0], createStringDelta(states[1], states[2]))).not.toBe(states[2]);
  const [sender, receiver] = [new DeltaSender(), new DeltaReceiver()];
  const messages = states.map((state) => sender.update(state));
  receiver.receive(messages[0]);
  expect(() => receiver.receive(messages[2])).toThrow(coded("OUT_OF_SYNC"));
  expect(messages.slice(1).map((message) => receiver.receive(message))).toEqual(states.slice(1));
});

test.each(LEVELS)("at level %s, a message is a delta unless the whole state is shorter", (level) => {
  const [sender, receiver] = [new DeltaSender({ level }), new DeltaReceiver()];
  const states = [noise(1000), noise(1000).fill(1, 9, 12), noise(1000, 2), new Uint8Array(0), noise(3)];
  const messages = states.map((state) => sender.update(state));
  expect(messages.map(({ length }) => length)).toEqual([
    1008,
    expect.toSatisfy((size) => size < 45),
    1008,
    8,
    11,
  ]);
  expect(messages.map((message) => receiver.receive(message))).toEqual(states);
});

test("changing what was passed in or returned harms neither side", () => {
  const [sender, receiver] = [new DeltaSender(), new DeltaReceiver()];
  for (let step = 0; step < 4; step++) {
    const state = Buffer.from(noise(500)).fill(step, 20, 24);
    const expected = new Uint8Array(state);
    const message = Buffer.from(sender.update(state).buffer);
    const result = receiver.receive(message);
    expect([result, result.buffer.byteLength]).toEqual([expected, 500]);
    for (const bytes of [state, message, result, sender.snapshot()]) bytes.fill(0xff);
  }
});

test("a receiver may join before the first update", () => {
  const [sender, receiver] = [new DeltaSender(), new DeltaReceiver()];
  expect([receiver.receive(sender.snapshot()), receiver.receive(sender.update([7]))]).toEqual([
    "",
    Uint8Array.of(7),
  ]);
});

test("states may change between strings and bytes, and keep a byte order mark", () => {
  const [sender, receiver] = [new DeltaSender(), new DeltaReceiver()];
  const text = `\ufeff${game(1, 2, 3)}`;
  for (const state of [text, utf8(text).with(4, 0xff), text, `${text}é`]) {
    expect(receiver.receive(sender.update(state))).toEqual(state);
    expect(new DeltaReceiver().receive(sender.snapshot())).toEqual(state);
  }
});

test("an update that fails leaves the sender as it was", () => {
  const [sender, receiver] = [new DeltaSender(), new DeltaReceiver()];
  receiver.receive(sender.update(game(1, 1, 1)));
  expect(() => sender.update("\ud83d")).toThrow(coded("INVALID_TEXT"));
  expect(() => sender.update({ x: 1 })).toThrow(TypeError);
  expect(receiver.receive(sender.update(game(1, 1, 2)))).toBe(game(1, 1, 2));
});

test("maxTargetSize holds for deltas and for whole states", () => {
  const [sender, receiver] = [new DeltaSender(), new DeltaReceiver({ maxTargetSize: 100 })];
  expect(receiver.receive(sender.update(noise(100)))).toEqual(noise(100));
  for (const message of [sender.update(noise(101)), sender.snapshot()])
    expect(() => receiver.receive(message)).toThrow(coded("TOO_LARGE"));
});

test("senders and receivers share one WebAssembly memory, however many there are", () => {
  const program = `
    let memories = 0;
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, { construct: (Memory, [limits]) => (memories++, new Memory(limits)) });
    const { DeltaReceiver, DeltaSender } = require("@fossildelta/engine");
    const pairs = Array.from({ length: 1000 }, () => [new DeltaSender(), new DeltaReceiver()]);
    for (const step of [1, 2, 3])
      for (const [sender, receiver] of pairs) receiver.receive(sender.update(new Uint8Array(1000).fill(step, 5, 9)));
    console.log(memories);`;
  expect(execFileSync(process.execPath, ["-e", program], { cwd: `${ROOT}apps/cli`, encoding: "utf8" })).toBe(
    "1\n",
  );
});
