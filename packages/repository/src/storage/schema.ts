// The tables and first rows of a new repository, as `fossil init` 2.21 makes them.
import { RepositoryError } from "../error";
import { type Database, text } from "./database";

const TABLES = {
  blob: "rid INTEGER PRIMARY KEY, rcvid INTEGER, size INTEGER, uuid TEXT UNIQUE NOT NULL, content BLOB, CHECK( length(uuid)>=40 AND rid>0 )",
  delta: "rid INTEGER PRIMARY KEY, srcid INTEGER NOT NULL REFERENCES blob",
  rcvfrom:
    "rcvid INTEGER PRIMARY KEY, uid INTEGER REFERENCES user, mtime DATETIME, nonce TEXT UNIQUE, ipaddr TEXT",
  user: "uid INTEGER PRIMARY KEY, login TEXT UNIQUE, pw TEXT, cap TEXT, cookie TEXT, ipaddr TEXT, cexpire DATETIME, info TEXT, mtime DATE, photo BLOB, jx TEXT DEFAULT '{}'",
  config:
    "name TEXT PRIMARY KEY NOT NULL, value CLOB, mtime DATE, CHECK( typeof(name)='text' AND length(name)>=1 )",
  shun: "uuid UNIQUE, mtime DATE, scom TEXT",
  private: "rid INTEGER PRIMARY KEY",
  reportfmt:
    "rn INTEGER PRIMARY KEY, owner TEXT, title TEXT UNIQUE, mtime DATE, cols TEXT, sqlcode TEXT, jx TEXT DEFAULT '{}'",
  concealed: "hash TEXT PRIMARY KEY, mtime DATE, content TEXT",
  filename: "fnid INTEGER PRIMARY KEY, name TEXT UNIQUE",
  mlink:
    "mid INTEGER, fid INTEGER, pmid INTEGER, pid INTEGER, fnid INTEGER REFERENCES filename, pfnid INTEGER, mperm INTEGER, isaux BOOLEAN DEFAULT 0",
  plink:
    "pid INTEGER REFERENCES blob, cid INTEGER REFERENCES blob, isprim BOOLEAN, mtime DATETIME, baseid INTEGER REFERENCES blob, UNIQUE(pid, cid)",
  leaf: "rid INTEGER PRIMARY KEY",
  event:
    "type TEXT, mtime DATETIME, objid INTEGER PRIMARY KEY, tagid INTEGER, uid INTEGER REFERENCES user, bgcolor TEXT, euser TEXT, user TEXT, ecomment TEXT, comment TEXT, brief TEXT, omtime DATETIME",
  phantom: "rid INTEGER PRIMARY KEY",
  orphan: "rid INTEGER PRIMARY KEY, baseline INTEGER",
  unclustered: "rid INTEGER PRIMARY KEY",
  unsent: "rid INTEGER PRIMARY KEY",
  tag: "tagid INTEGER PRIMARY KEY, tagname TEXT UNIQUE",
  tagxref:
    "tagid INTEGER REFERENCES tag, tagtype INTEGER, srcid INTEGER REFERENCES blob, origid INTEGER REFERENCES blob, value TEXT, mtime TIMESTAMP, rid INTEGER REFERENCES blob, UNIQUE(rid, tagid)",
  backlink: "target TEXT, srctype INT, srcid INT, mtime TIMESTAMP, UNIQUE(target, srctype, srcid)",
  attachment:
    "attachid INTEGER PRIMARY KEY, isLatest BOOLEAN DEFAULT 0, mtime TIMESTAMP, src TEXT, target TEXT, filename TEXT, comment TEXT, user TEXT",
  ticket:
    "tkt_id INTEGER PRIMARY KEY, tkt_uuid TEXT UNIQUE, tkt_mtime DATE, tkt_ctime DATE, type TEXT, status TEXT, subsystem TEXT, priority TEXT, severity TEXT, foundin TEXT, private_contact TEXT, resolution TEXT, title TEXT, comment TEXT",
  ticketchng:
    "tkt_id INTEGER REFERENCES ticket, tkt_rid INTEGER REFERENCES blob, tkt_mtime DATE, tkt_user TEXT, login TEXT, username TEXT, mimetype TEXT, icomment TEXT",
  cherrypick: "parentid INT, childid INT, isExclude BOOLEAN DEFAULT false, PRIMARY KEY(parentid, childid)",
};

const INDEXES = {
  delta_i1: "delta(srcid)",
  mlink_i1: "mlink(mid)",
  mlink_i2: "mlink(fnid)",
  mlink_i3: "mlink(fid)",
  mlink_i4: "mlink(pid)",
  plink_i2: "plink(cid,pid)",
  event_i1: "event(mtime)",
  orphan_baseline: "orphan(baseline)",
  tagxref_i1: "tagxref(tagid, mtime)",
  backlink_src: "backlink(srcid, srctype)",
  attachment_idx1: "attachment(target, filename, mtime)",
  attachment_idx2: "attachment(src)",
  ticketchng_idx1: "ticketchng(tkt_id, tkt_mtime)",
  cherrypick_cid: "cherrypick(childid)",
};

/** The tags whose numbers Fossil has built in. */
export const TAG = {
  bgcolor: 1,
  comment: 2,
  user: 3,
  date: 4,
  hidden: 5,
  private: 6,
  cluster: 7,
  branch: 8,
  closed: 9,
  parent: 10,
  note: 11,
};

const APPLICATION_ID = 252006673;
const VERSIONS = { "content-schema": "2", "aux-schema": "2015-01-24" };
const SETTINGS = {
  "hash-policy": "2",
  autosync: "1",
  localauth: "0",
  "timeline-plaintext": "1",
  "admin-log": "1",
  "access-log": "1",
};
/** Each has a login, capabilities and a description. */
const BUILT_IN_USERS = [
  ["anonymous", "hmnc", "Anon"],
  ["nobody", "gjorz", "Nobody"],
  ["developer", "ei", "Dev"],
  ["reader", "kptw", "Reader"],
];
const RANDOM_CODE = "lower(hex(randomblob(20)))";

export function setting(database: Database, name: string): string | undefined {
  const value = database.row("SELECT CAST(value AS BLOB) FROM config WHERE name = ?", name)?.[0];
  return value ? text(value) : undefined;
}

export function setSetting(database: Database, name: string, value: string): void {
  database.run("REPLACE INTO config(name, value, mtime) VALUES (?, ?, unixepoch())", name, value);
}

/** Makes an empty file a repository of a new project, without artifacts. `owner` may do everything in it. */
export function createSchema(database: Database, owner: string): void {
  database.execute(
    [
      `PRAGMA application_id = ${APPLICATION_ID}`,
      ...Object.entries(TABLES).map(
        ([name, columns]) =>
          `CREATE TABLE ${name}(${columns})${name === "cherrypick" ? " WITHOUT ROWID" : ""}`,
      ),
      ...Object.entries(INDEXES).map(([name, columns]) => `CREATE INDEX ${name} ON ${columns}`),
      ...Object.entries(TAG).map(([name, id]) => `INSERT INTO tag VALUES (${id}, '${name}')`),
      ...["server-code", "project-code"].map(
        (name) => `INSERT INTO config VALUES ('${name}', ${RANDOM_CODE}, unixepoch())`,
      ),
    ].join(";"),
  );
  for (const [name, value] of Object.entries({ ...VERSIONS, ...SETTINGS })) setSetting(database, name, value);
  // Nobody knows the owner's password until `fossil user password` sets one.
  for (const [login, capabilities, info] of [[owner, "s", ""], ...BUILT_IN_USERS]) {
    // An owner with the name of a built-in user must not give all visitors the owner's rights.
    if (capabilities === "s" && BUILT_IN_USERS.some(([name]) => name === owner)) continue;
    const password = capabilities === "s" ? RANDOM_CODE : login === "anonymous" ? "hex(randomblob(8))" : "''";
    database.run(
      `INSERT INTO user(login, pw, cap, info) VALUES (?, ${password}, ?, ?)`,
      login,
      capabilities,
      info,
    );
  }
}

/** Refuses a repository whose tables are not those that this package keeps up. */
export function checkSchema(database: Database): void {
  const isCurrent =
    Object.entries(VERSIONS).every(([name, version]) => setting(database, name) === version) &&
    Object.keys(TABLES).every((name) => database.has(name));
  if (!isCurrent)
    throw new RepositoryError(
      "OLD_SCHEMA",
      "Its tables are not those of Fossil 2.21. If it is older, run `fossil rebuild` on it first.",
    );
}
