import { seeded } from "./random";
import type { Pair, PairSet } from "./set";

const PLAYERS = 9;

/** Successive states of a game. Between two, the tick goes up and three other numbers change a little. */
function messagePairs(count: number): Pair[] {
  const random = seeded(1);
  const players = Array.from({ length: PLAYERS }, (_, index) => ({
    id: 100 + index,
    name: `player${index}`,
    x: random(10000),
    y: random(10000),
    health: 100,
    score: random(5000),
  }));
  const state = { room: "arena-7", tick: 1000, players };
  const messages = Array.from({ length: count + 1 }, () => {
    state.tick++;
    for (let change = 0; change < 3; change++) {
      players[random(PLAYERS)][(["x", "y", "score"] as const)[random(3)]] += random(41) - 20;
    }
    return new TextEncoder().encode(JSON.stringify(state));
  });
  return messages.slice(1).map((target, index) => [messages[index], target]);
}

export function messageSet(count: number): PairSet {
  return { name: "messages", kind: "messages", load: () => messagePairs(count) };
}
