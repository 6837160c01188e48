import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import Database from "libsql";
import { copyOfSample } from "./sample-repository";

export function framed(bytes, declared = bytes.length) {
  const head = Buffer.alloc(4);
  head.writeUInt32BE(declared);
  return Buffer.concat([head, deflateSync(bytes)]);
}

export const sealed = (cards) =>
  Buffer.concat([Buffer.from(cards), Buffer.from(`Z ${createHash("md5").update(cards).digest("hex")}\n`)]);

/** A copy of the sample repository, to be changed behind Fossil's back. */
export function tampered() {
  const folder = copyOfSample();
  const path = folder.path("sample.fossil");
  const database = new Database(path);
  const sql = (statement, ...values) => database.prepare(statement).run(values);
  const addArtifact = (content) => {
    const bytes = Buffer.from(content);
    const hash = createHash("sha3-256").update(bytes).digest("hex");
    sql(
      "INSERT OR IGNORE INTO blob(size, uuid, content) VALUES (?, ?, ?)",
      bytes.length,
      hash,
      framed(bytes),
    );
    return hash;
  };
  const addCheckin = (content) => {
    const hash = addArtifact(content);
    sql("INSERT INTO event(type, mtime, objid) SELECT 'ci', 2460000, rid FROM blob WHERE uuid = ?", hash);
    return hash;
  };
  return { folder, path, sql, addArtifact, addCheckin };
}
