import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/tools/folder";
import { Database } from "./database";

function table() {
  const path = folderWith({ file: "" }).path("file");
  const database = new Database(path, [], true);
  database.execute("CREATE TABLE t(a, b UNIQUE); INSERT INTO t VALUES (1, 1), (1, 2), (2, 3)");
  return { path, database };
}

test("a query gets its own parameters, however it was last run", () => {
  const { database } = table();
  const sql = "SELECT b FROM t WHERE a = ?";
  expect([
    database.numbers(sql, 1),
    database.number(sql, 2),
    database.all(sql, 2),
    database.row(sql, 1),
  ]).toEqual([[1, 2], 3, [[3]], [1]]);
});

test("a transaction that fails changes nothing, holds no lock, and leaves its statements fit for use", () => {
  const { path, database } = table();
  const insert = (value) => database.run("INSERT INTO t VALUES (9, ?)", value);
  expect(() => database.transaction(() => [7, 1].map(insert))).toThrow("UNIQUE");
  new Database(path, [], true).run("INSERT INTO t VALUES (9, 5)");
  insert(8);
  expect(database.numbers("SELECT b FROM t WHERE a = 9 ORDER BY b")).toEqual([5, 8]);
});
