// A child process that commits a generated history, and prints the milliseconds of each commit. Only it loads SQLite.
import { createRepository } from "@fossildelta/repository";
import { historyOf } from "../corpus/history";

const [path, checkins] = process.argv.slice(2);
const repository = createRepository(path, { user: "bench" });
const times = Array.from(historyOf(Number(checkins)), (files, index) => {
  const start = performance.now();
  repository.commit({ files, comment: `Change ${index}` });
  return performance.now() - start;
});
console.log(JSON.stringify(times));
