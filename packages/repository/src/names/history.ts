/** A check-in, as its store numbers it. */
export type Id = number;

/** What resolving a name needs to know. Every question is about check-ins alone. */
export interface History {
  /** Whether times without a zone are local, and not UTC. */
  usesLocalTime(): boolean;
  /** The newest check-in, of those with a tag and no later than a time in Unix milliseconds, if these are given. */
  newest(filter: { tag?: string; until?: number }): Id | undefined;
  withPrefix(prefix: string): { id: Id; hash: string }[];
  withHash(hash: string): Id | undefined;
  exists(id: Id): boolean;
  /** The primary parent comes first. */
  parentsOf(id: Id): Id[];
  /** The newest child, by a primary edge if there is one. */
  childOf(id: Id): Id | undefined;
  branchOf(id: Id): string;
  timeOf(id: Id): number;
}

/** A check-in and all its ancestors, newest first. */
export function* ancestry(history: History, start: Id): Generator<Id> {
  const seen = new Set([start]);
  const waiting = [{ id: start, time: 0 }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next.id;
    for (const id of history.parentsOf(next.id)) {
      if (!seen.has(id) && history.exists(id)) waiting.push({ id, time: history.timeOf(id) });
      seen.add(id);
    }
    waiting.sort((left, right) => left.time - right.time);
  }
}
