import { expect, test, vi } from "vitest";
import { coded, latin1, utf8 } from "../../../../tests/tools/bytes";
import { applyStringDelta, createStringDelta, DeltaReceiver, DeltaSender } from "../index";

const at = (x) => `{"name":"Zoë of the northern lakes","x":${x}}`;

// These messages are a stored format. Every later release must read them as they stand here.
const GOLDEN = [
  [`^~~~~~~z${at(506)}`, at(506)],
  ["+~~~~~~~i\ng@0,2:7}dAoJe;", at(507)],
  ["+0000000h\ne@0,3:-3}2g8oWk;", at(-3)],
  ["=0000001null", "null"],
  ["!0000001null", "null"],
];

test.each([
  ["strings", (text) => text],
  ["bytes", utf8],
])("golden messages give their states as %s, across the end of the numbers", (_, form) => {
  const receiver = new DeltaReceiver();
  expect(GOLDEN.map(([message]) => receiver.receive(form(message)))).toEqual(
    GOLDEN.map(([, state]) => form(state)),
  );
});

test("a sender writes the golden heads, and after them a plain delta or the state", () => {
  const random = vi
    .spyOn(crypto, "getRandomValues")
    .mockImplementation((words) => words.set([2 ** 32 - 1, 2 ** 32 - 768]));
  const sender = new DeltaSender();
  random.mockRestore();
  const messages = [...GOLDEN.slice(0, 4).map(([, state]) => sender.update(state)), sender.snapshot()];
  expect(messages.map((message) => message.slice(0, 8))).toEqual(
    GOLDEN.map(([message]) => message.slice(0, 8)),
  );
  expect([applyStringDelta(at(506), messages[1].slice(8)), messages[3].slice(8)]).toEqual([at(507), "null"]);
});

test.each([
  ["with crypto", crypto],
  ["without crypto", undefined],
])("%s, senders start at different numbers", (_, platform) => {
  vi.stubGlobal("crypto", platform);
  const heads = Array.from({ length: 1000 }, () => new DeltaSender().snapshot());
  vi.unstubAllGlobals();
  expect(new Set(heads).size).toBe(1000);
  for (let digit = 1; digit < 8; digit++)
    expect(new Set(heads.map((head) => head[digit])).size).toBeGreaterThan(55);
});

test.each([
  ["", "TRUNCATED"],
  ["!000", "TRUNCATED"],
  ['{"x":1,"y":2}', "BAD_HEADER"],
  [createStringDelta(at(1), at(2)), "BAD_HEADER"],
  ["!000 000state", "BAD_HEADER"],
  ["#0000001state", "UNSUPPORTED_VERSION"],
  ["&", "UNSUPPORTED_VERSION"],
  ["+0000001", "TRUNCATED"],
  ["+00000013\n3@9,0;", "SOURCE_TOO_SHORT"],
  ["+00000013\n3@0,0;", "CHECKSUM_MISMATCH"],
  ["+00000013~~~~~\n", "TOO_LARGE"],
  ["+00000011\n1@3,330000;", "INVALID_TEXT"],
  ["!0000005\ud83d", "INVALID_TEXT"],
])("%j is %s, and the state is kept", (message, code) => {
  const receiver = new DeltaReceiver();
  receiver.receive("!0000000abcé");
  expect(() => receiver.receive(message)).toThrow(coded(code));
  expect(receiver.receive(latin1("+00000013\n3@0,1XObC0;"))).toEqual(latin1("abc"));
});
