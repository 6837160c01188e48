// A damaged sync message must give a coded error and leave the receiver as it was, or give what its body says.
import assert from "node:assert/strict";
import { applyDelta, createStringDelta, DeltaReceiver } from "../../packages/engine/src/index";
import { mutate, pick } from "./mutate";

const WORDS = [..."+=^!#&@,:;\n0~", "0000000", "3~~~~~", "\xc3\xa9", "\xff"];
const [BEFORE, AFTER] = [506, 507].map((x) => `{"name":"Zoë of the northern lakes","x":${x},"y":504}`);
const NEXT = `+0000001${createStringDelta(BEFORE, AFTER)}`;
const SEEDS = [NEXT, NEXT, `=0000002${AFTER}`, `^0000000${AFTER}`, "!~~~~~~~"].map((message) =>
  Buffer.from(message).toString("latin1"),
);

export const messageCase = {
  make: (random) => ({ message: mutate(random, pick(random, SEEDS), WORDS), asString: !random(2) }),

  check({ message, asString }) {
    const receiver = new DeltaReceiver();
    receiver.receive(`!0000000${BEFORE}`);
    const given = asString ? Buffer.from(message, "latin1").toString() : Buffer.from(message, "latin1");
    let state = "";
    try {
      state = receiver.receive(given);
    } catch (error) {
      if (error.name !== "DeltaError") throw error;
      assert.equal(receiver.receive(NEXT), AFTER, "the state is kept");
      return false;
    }
    assert.match(message, /^(\+0000001|[=^!][\w~]{7})/, "head");
    const body = Buffer.from(given).subarray(8);
    const expected = message[0] === "+" ? applyDelta(Buffer.from(BEFORE), body) : body;
    assert.equal(Buffer.compare(Buffer.from(state), expected), 0, "state");
    return true;
  },
};
