import { expect, test } from "vitest";
import { coded, join, utf8 } from "../../../tests/tools/bytes";
import { checksum } from "./checksum";
import { DeltaWriter } from "./writer";

const target = utf8("The quick red fox");

test("writes segments in order and leaves out a copy of length 0", () => {
  const writer = new DeltaWriter(target.length);
  writer.copy(0, 10);
  writer.copy(7, 0);
  writer.insert(target, 10, 13);
  writer.copy(15, 4);
  expect(writer.finish(checksum(target))).toEqual(utf8("H\nA@0,3:red4@F,D7fTN;"));
});

test("the bytes of a long insert can bypass the writer", () => {
  const writer = new DeltaWriter(target.length);
  const head = writer.takeUpToInsert(target.length);
  expect(join(head, target, writer.finish(0))).toEqual(utf8("H\nH:The quick red fox0;"));
});

test("two writers at once keep apart", () => {
  new DeltaWriter(0).finish(0);
  const [first, second] = [new DeltaWriter(1), new DeltaWriter(2)];
  first.copy(3, 1);
  second.copy(4, 2);
  expect([first.finish(0), second.finish(0)]).toEqual([utf8("1\n1@3,0;"), utf8("2\n2@4,0;")]);
});

test("refuses segments that do not add up", () => {
  expect(() => new DeltaWriter(3).copy(0, 4)).toThrow(coded("SIZE_MISMATCH"));
  expect(() => new DeltaWriter(3).finish(0)).toThrow(coded("SIZE_MISMATCH"));
  expect(() => new DeltaWriter(3).insert(target, 16, 19)).toThrow(RangeError);
});
