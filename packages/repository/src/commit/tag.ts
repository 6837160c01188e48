import { SYMBOL } from "../artifact/tags";
import { writeControl } from "../artifact/write";
import type { Change } from "../change";
import type { Id } from "../names/history";
import { fromJulianDay } from "../names/time";
import { raw } from "../storage/database";

/** Gives a check-in a name, unless it has it already. `name` and `user` have one character for each byte. */
export function tagCheckin(change: Change, name: string, id: Id, user: string): void {
  const { writer } = change;
  const sql =
    "SELECT tagtype, CAST(mtime AS REAL) FROM tagxref JOIN tag USING (tagid) WHERE rid = ? AND tagname = CAST(? AS TEXT)";
  const [type, day = 0] = writer.database.row(sql, id, raw(SYMBOL + name)) ?? [];
  if (type) return;
  // The card must be newer than one that has cancelled the tag.
  const time = Math.max(Date.now(), fromJulianDay(Number(day)) + 1);
  const control = writeControl(time, [{ sign: "+", name: SYMBOL + name, target: writer.hashOf(id) }], user);
  change.addOwn(control, writer.isPrivate(id));
}
