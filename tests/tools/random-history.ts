// Artifacts of a random history, written out here card by card, so that they owe nothing to the code under test.
import { createHash } from "node:crypto";
import { seeded } from "../../apps/bench/src/corpus/random";

const PATHS = ["a", "b c", "d/e", "d/f", "gé", "h"];
const spell = (text) => text.replaceAll(" ", "\\s");

/** Gives a map from hashes to contents, with branches, merges, cherry-picks, renames, delta manifests, tags and amendments. */
export function randomHistory(seed, steps) {
  const random = seeded(seed);
  const pick = (items) => items[random(items.length)];
  const artifacts = new Map();
  const checkins = [];
  const store = (text) => {
    const bytes = Buffer.from(text);
    const known = [...artifacts].find(([, other]) => other.equals(bytes))?.[0];
    const hash =
      known ??
      createHash(random(5) ? "sha3-256" : "sha1")
        .update(bytes)
        .digest("hex");
    artifacts.set(hash, bytes);
    return hash;
  };
  const seal = (cards) => {
    const text = `${cards.flat().filter(Boolean).join("\n")}\n`;
    return store(`${text}Z ${createHash("md5").update(text).digest("hex")}\n`);
  };
  const dateOf = (step) => new Date(1.6e12 + 3_600_123 * step).toISOString().slice(0, -1);
  const fileCard = ([path, file]) =>
    `F ${spell(path)}${file ? ` ${file.hash}` : ""}${file?.from ? ` ${file.mode || "w"} ${spell(file.from)}` : file?.mode ? ` ${file.mode}` : ""}`;

  function editedTree(step, parent, others) {
    const tree = new Map([...(parent?.tree ?? [])].map(([path, { hash, mode }]) => [path, { hash, mode }]));
    for (const other of others)
      for (const [path, { hash, mode }] of other.tree) if (random(2)) tree.set(path, { hash, mode });
    for (let edits = 1 + random(2); edits > 0; edits--) {
      const [path, to, kind] = [pick(PATHS), pick(PATHS), random(7)];
      const file = tree.get(path);
      if (file && kind === 0) tree.delete(path);
      else if (file && kind === 1) file.mode = pick(["", "x", "l"]);
      else if (file && kind === 2 && !tree.has(to) && !parent?.tree.has(to)) {
        tree.delete(path);
        tree.set(to, { ...file, from: path });
      } else
        tree.set(path, {
          hash: store(`${"A line that stays.\n".repeat(20)}${path} ${random(2) * step}\n`),
          mode: "",
        });
    }
    return tree;
  }

  function addCheckin(step) {
    const parent = checkins.at(-1 - random(Math.min(3, checkins.length) || 1));
    const [merged, picked] = [4, 6].map((oneIn) => (random(oneIn) ? undefined : pick(checkins)));
    const merges = merged && merged !== parent ? [merged] : [];
    const picks = picked && picked !== parent && picked !== merged ? [picked] : [];
    const tree = editedTree(step, parent, [...merges, ...picks]);
    const baseline = parent && !parent.isDelta && !random(4) ? parent : undefined;
    const differs = (path) =>
      fileCard([path, tree.get(path)]) !==
      fileCard([path, baseline.tree.get(path) && { ...baseline.tree.get(path), from: "" }]);
    const listed = PATHS.filter((path) => (baseline ? differs(path) : tree.has(path)));
    const branch = !parent ? "trunk" : random(5) ? parent.branch : `b${step}`;
    const starts = branch !== parent?.branch;
    const hash = seal([
      baseline && `B ${baseline.hash}`,
      `C ${spell(`Step ${step} é${parent && !random(3) ? `, after [${parent.hash.slice(0, 12)}]` : ""}`)}`,
      `D ${dateOf(step)}`,
      listed.map((path) => fileCard([path, tree.get(path)])),
      parent && `P ${[parent, ...merges].map((each) => each.hash).join(" ")}`,
      picks.map((each) => `Q ${pick(["+", "+", "-"])}${each.hash}`),
      starts && [`T *branch * ${branch}`, `T *sym-${branch} *`],
      !random(5) && `T +sym-v${step} *`,
      starts && parent && `T -sym-${parent.branch} *`,
      "U ada",
    ]);
    checkins.push({ hash, tree, branch, parent, isDelta: !!baseline, hasOwnBranch: starts });
  }

  function addAmendment(step) {
    const target = pick(checkins);
    const { hash } = target;
    const below = (checkin) => checkin && (checkin.parent === target || below(checkin.parent));
    // In Fossil, the order of arrival decides if a tag is passed on to a check-in that has an older card for it.
    const isClear = !checkins.some((checkin) => checkin.hasOwnBranch && below(checkin));
    const moves = [
      `T *branch ${hash} m${step}`,
      `T *sym-m${step} ${hash}`,
      `T -sym-${target.branch} ${hash}`,
    ];
    const tags = pick([
      [`T +comment ${hash} ${spell(`Better, see [${pick(checkins).hash.slice(0, 10)}|this]`)}`],
      [`T +date ${hash} ${dateOf(step - 50).slice(0, 19)}`, `T +user ${hash} <bob>`],
      [`T +closed ${hash}`],
      [`T +sym-r${random(2)} ${hash} a\\snote`],
      [`T -sym-r${random(2)} ${hash}`],
      [`T *mark${step} ${hash} "x"&y`],
      isClear ? [`T *bgcolor ${hash} #ff0000`] : [`T -closed ${hash}`],
      isClear ? moves : [`T +note ${hash}`],
    ]);
    if (tags[0][2] === "*" && !tags[0].includes("mark")) target.hasOwnBranch = true;
    if (tags === moves)
      for (const checkin of checkins) if (checkin === target || below(checkin)) checkin.branch = `m${step}`;
    seal([`D ${dateOf(step)}`, tags, "U eve"]);
  }

  for (let step = 0; step < steps; step++) (step < 2 || random(3) ? addCheckin : addAmendment)(step);
  seal(
    [...artifacts.keys()]
      .filter(() => random(2))
      .sort()
      .map((hash) => `M ${hash}`),
  );
  return artifacts;
}
