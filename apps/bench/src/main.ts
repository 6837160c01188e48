#!/usr/bin/env node
import { Command, Option } from "commander";
import { version } from "../package.json";
import { defaultCache } from "./corpus/download";
import { run } from "./run";

const EXAMPLES = `
Examples:
  fossildelta-bench
  fossildelta-bench --patches
  fossildelta-bench --sets messages,json --json
  fossildelta-bench release-1/ release-2/ --svg plot.svg`;

new Command("fossildelta-bench")
  .description("Measure speed, delta size and memory beside Fossil and other tools.")
  .version(version)
  .argument("[OLD]", "your own file or folder, in place of the corpus")
  .argument("[NEW]", "its next version")
  .option("--quick", "small generated sets and few samples, with no download")
  .addOption(
    new Option("--large", "pairs of 250 MiB and 2.5 GiB; needs 10 GiB of temporary space").conflicts("sets"),
  )
  .addOption(
    new Option("--repository", "a generated Fossil repository of 2,000 check-ins").conflicts([
      "sets",
      "large",
    ]),
  )
  .addOption(
    new Option("--patches", "patches in place of deltas, beside bsdiff, hdiffz, zstd and xdelta3").conflicts([
      "repository",
      "svg",
    ]),
  )
  .option("--sets <NAMES>", "only these sets, with commas between")
  .option("--details", "also print each set and each whole process")
  .option("--targets", "also print the project's own targets, and whether they are met")
  .option("--json", "print the results as JSON")
  .addOption(new Option("--markdown", "print the report as Markdown").conflicts("json"))
  .option("--svg <FILE>", "also write a plot of size against speed")
  .option("--cache <FOLDER>", "where to keep the downloaded corpus", defaultCache())
  .addHelpText("after", EXAMPLES)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .action(run)
  .parseAsync()
  .catch((error: Error) => {
    console.error(`fossildelta-bench: ${error.message.replace(/\p{Cc}/gu, "?")}`);
    process.exitCode = 2;
  });
