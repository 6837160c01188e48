import { checksum, DeltaReader } from "@fossildelta/codec";
import { summarizeDelta } from "../summary";
import { misfit } from "../target";
import { BOM, latin1, toCrlf, toggleBom, toLineFeeds } from "./byte-text";
import type { Diagnosis } from "./diagnosis";

function isTarget(source: Uint8Array, delta: Uint8Array): boolean {
  const reader = new DeltaReader(delta);
  while (reader.next() !== "end");
  return source.length === reader.targetSize && checksum(source) === reader.checksum;
}

/** What the source may have been before a text tool had it. */
function* earlierForms(source: Uint8Array): Generator<[Uint8Array, Diagnosis]> {
  const made = "the one that the delta was made from";
  const bom =
    latin1(source, 3) === BOM
      ? `has a byte order mark, but ${made} had none`
      : `has no byte order mark, but ${made} had one`;
  yield [toggleBom(source), { cause: "source-bom", message: `The source ${bom}.` }];
  for (const [convert, now, then] of [
    [toLineFeeds, "CRLF", "LF"],
    [toCrlf, "LF", "CRLF"],
  ] as const) {
    const converted = convert(source);
    if (converted.length === source.length) continue;
    const message = `The source has ${now} line ends, but ${made} had ${then}.`;
    yield [converted, { cause: "source-line-ends", message }];
    yield [toggleBom(converted), { cause: "source-line-ends", message: `${message} It also ${bom}.` }];
  }
}

/** Why a well-formed delta does not apply, if it does not. Without copies it needs no source to tell. */
export function diagnoseFit(delta: Uint8Array, source: Uint8Array | undefined): Diagnosis | undefined {
  const needsSource = summarizeDelta(delta).minSourceSize > 0;
  const fault = needsSource && !source ? undefined : misfit(source ?? new Uint8Array(0), delta);
  if (!fault) return undefined;
  const { offset } = fault;
  if (!needsSource || !source)
    return { cause: "damaged", message: `The bytes that it inserts are damaged. ${fault.message}`, offset };
  if (isTarget(source, delta))
    return {
      cause: "already-applied",
      message: "It has already been applied: the source is its target.",
      offset,
    };
  for (const [form, diagnosis] of earlierForms(source))
    if (!misfit(form, delta)) return { ...diagnosis, offset };
  const otherwise = fault.code === "CHECKSUM_MISMATCH" ? ", or else bytes in the delta are damaged" : "";
  return {
    cause: "wrong-source",
    message: `This is the wrong source for it${otherwise}. ${fault.message}`,
    offset,
  };
}
