/** A check-in, as its store numbers it. */
export type Id = number;

/** A check-in's place in the history. Parents that are not in the repository are left out. */
export interface Place {
  /** In Unix milliseconds. */
  time: number;
  branch: string;
  primaryParent: Id | undefined;
  parents: Id[];
}

/** What resolving a name needs to know. Every question is about the check-ins that are present. */
export interface History {
  /** Whether times without a zone are local, and not UTC. */
  usesLocalTime(): boolean;
  /** The newest check-in, of those with a tag and no later than a time in Unix milliseconds, if these are given. */
  newest(filter: { tag?: string; until?: number }): Id | undefined;
  withPrefix(prefix: string): { id: Id; hash: string }[];
  exists(id: Id): boolean;
  placeOf(id: Id): Place;
  /** The newest child, by a primary edge if there is one. */
  childOf(id: Id): Id | undefined;
}

/** A check-in and all its ancestors, newest first. */
export function* ancestry(history: History, start: Id): Generator<Id> {
  const seen = new Set([start]);
  const waiting = [{ id: start, time: 0 }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next.id;
    for (const id of history.placeOf(next.id).parents) {
      if (!seen.has(id)) waiting.push({ id, time: history.placeOf(id).time });
      seen.add(id);
    }
    waiting.sort((left, right) => left.time - right.time);
  }
}
