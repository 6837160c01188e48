import exampleSource from "../../../samples/timetable-v1.json?raw";
import exampleTarget from "../../../samples/timetable-v2.json?raw";
import { download, find } from "./dom";
import type { Choice, Reply, Request } from "./messages";
import { Pane } from "./pane";
import { Runner } from "./runner";

/** Keystrokes this close together cause one run. */
const TYPING_MS = 60;

const [source, target, delta] = ["#source", "#target", "#delta"].map(
  (selector) => new Pane(find(selector), schedule),
);
const report = find("#report");
const downloadButton = find<HTMLButtonElement>("#download");
const levelFigures = [...document.querySelectorAll(".levels span")];
const runner = new Runner(show);
let output: Blob | undefined;
/** The delta that was last put in the delta pane for the user. */
let offered = delta.content;
let timer = 0;

function chosen<Value extends string>(name: string): Value {
  return find<HTMLInputElement>(`[name=${name}]:checked`).value as Value;
}

function setOutput(blob: Blob | undefined): void {
  output = blob;
  downloadButton.disabled = !blob;
}

function show(reply: Reply): void {
  if (reply.type === "level") find(`#level-${reply.level}`).textContent = reply.text;
  else if (reply.type === "done") {
    for (const figure of levelFigures) if (figure.textContent === "…") figure.textContent = "not run";
  } else {
    setOutput(reply.outcome.output);
    find("#status").textContent = reply.outcome.status;
    find("#preview").textContent = reply.outcome.preview;
    report.innerHTML = reply.outcome.report;
    report.ariaBusy = "false";
  }
}

function run(): void {
  const mode = chosen<Request["mode"]>("mode");
  find("#result-name").textContent =
    mode === "apply" ? "Target" : chosen("level") === "patch" ? "Patch" : "Delta";
  setOutput(undefined);
  report.ariaBusy = "true";
  find("#status").textContent = "Working…";
  for (const figure of levelFigures) figure.textContent = "…";
  runner.run({
    mode,
    source: source.content,
    other: (mode === "create" ? target : delta).content,
    level: chosen<Choice>("level"),
  });
}

function schedule(): void {
  clearTimeout(timer);
  timer = setTimeout(run, TYPING_MS);
}

function switchMode(): void {
  const isApplying = chosen("mode") === "apply";
  // The delta just made is the example to apply, unless the user has given one.
  if (isApplying && output && delta.content === offered) {
    offered = output;
    delta.load(output);
  }
  target.element.hidden = isApplying;
  find("#levels").hidden = isApplying;
  delta.element.hidden = !isApplying;
  run();
}

find(".modes").onchange = switchMode;
find("#levels").onchange = run;
downloadButton.onclick = () =>
  output &&
  download(
    output,
    chosen("mode") === "create" ? `changes.${chosen("level") === "patch" ? "patch" : "delta"}` : "target",
  );
// The browser would leave the page for a dropped file.
for (const type of ["dragover", "drop"] as const) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
source.load(new Blob([exampleSource]));
target.load(new Blob([exampleTarget]));
switchMode();
