// What every runtime must do with the packed packages. It uses no global that one of them lacks.
import * as engine from "@fossildelta/engine";
import { diagnose, summarizeDelta } from "@fossildelta/inspector";
import { applyPatch, createPatch } from "@fossildelta/patch";

const before = `\ufeff${Array.from({ length: 900 }, (_, line) => `Zeile ${line * line}: 货物 🟢\n`).join("")}`;
const after = before.replace("Zeile 49: 货物 🟢", "Zeile 50: 贷物 🔴");
const [source, target] = [before, after].map((text) =>
  Uint8Array.from(text.split(""), (unit) => unit.charCodeAt(0)),
);

function codeOf(act) {
  try {
    return act();
  } catch (error) {
    return error instanceof engine.DeltaError && error.code;
  }
}

async function throughStreams() {
  const reader = engine
    .applyDeltaStream(source, engine.createDeltaStream(new Blob([source]), target))
    .getReader();
  return (await reader.read()).value.join() === target.join() && (await reader.read()).done;
}

export async function report() {
  const deltas = ["fast", "default", "max", "classic"].map((level) =>
    engine.createDelta(source, target, { level }),
  );
  const text = engine.createStringDelta(before, after);
  const patch = await createPatch(source, target);
  const [sender, receiver] = [new engine.DeltaSender(), new engine.DeltaReceiver()];
  const prepared = engine.prepareSource(source);
  return {
    backend: engine.getBackend(),
    patch: [patch.join(), (await applyPatch(source, patch)).join() === target.join()],
    streams: typeof ReadableStream === "function" && (await throughStreams()),
    deltas: [...deltas.map((delta) => delta.join()), text],
    bytes: deltas.every((delta) => engine.applyDelta(source, delta).join() === target.join()),
    strings: engine.applyStringDelta(before, text) === after,
    synced: [before, after].every((state) => receiver.receive(sender.update(state)) === state),
    prepared:
      prepared.applyDelta(prepared.createDelta(target), { into: new Uint8Array(99_999) }).join() ===
      target.join(),
    cutCharacter: codeOf(() => engine.applyStringDelta("é", "1\n1@0,330000;")),
    loneSurrogate: codeOf(() => engine.createStringDelta("\ud83d", "")),
    inspected: [summarizeDelta(text).copies > 0, diagnose(text.replace("\n", "\r\n"), before).cause],
  };
}
