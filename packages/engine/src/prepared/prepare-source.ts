import {
  type Bytes,
  checkFlag,
  checkOptions,
  type OwnedBytes,
  toBytes,
} from "@fossildelta/runtime/arguments";
import { MEMORY_LIMIT } from "@fossildelta/runtime/target-limit";
import { applyDirectly } from "../apply/apply-directly";
import { buildTarget, scratchBytes } from "../apply/apply-in-memory";
import { type ApplyBytesOptions, checkInto, partFor } from "../apply/into";
import { applyRules, openDelta } from "../apply/rules";
import { encodeBytes, encodeFrom } from "../create/encode";
import { HELD_SOURCE } from "../create/indexed-search";
import { type CreateOptions, EFFORTS, type IndexedLevel, levelOf } from "../create/levels";
import { GATHERED_BYTES, WINDOW_BYTES } from "../create/workspace";
import { HeldSource } from "./held-source";

/** Options of `prepareSource`. */
export interface PrepareOptions {
  /** The level of the deltas that are made from the source. Default: `"default"`. */
  level?: "fast" | "default";
}

/** A copy of a source, with its index. */
export interface PreparedSource {
  /**
   * Makes the same delta as `createDelta` does from this source, whatever calls came before.
   * @throws DeltaError as `createDelta` does.
   */
  createDelta(target: Bytes, options?: Pick<CreateOptions, "text">): OwnedBytes;
  /**
   * Writes the target at the start of `into`, and returns that part of it.
   * @throws RangeError if `into` is too short or overlaps the delta; DeltaError as `applyDelta` does.
   */
  applyDelta<Into extends Uint8Array>(delta: Bytes, options: ApplyBytesOptions & { into: Into }): Into;
  /**
   * Makes the target from this source and a delta.
   * @throws DeltaError as `applyDelta` does.
   */
  applyDelta(delta: Bytes, options?: ApplyBytesOptions): OwnedBytes;
  /** Gives the memory back now, without waiting for the garbage collector. The other methods throw from then on. */
  release(): void;
}

class Prepared {
  readonly #size: number;
  readonly #level: IndexedLevel;
  /** A source that is too large for work memory is a plain array, and is searched anew for each target. */
  #source: HeldSource | Uint8Array | undefined;
  #isText = false;

  constructor(source: Uint8Array, level: IndexedLevel) {
    this.#size = source.length;
    this.#level = level;
    this.#source =
      source.length > HELD_SOURCE ? new Uint8Array(source) : new HeldSource(source, EFFORTS[level]);
  }

  createDelta(target: Bytes, options: CreateOptions = {}): OwnedBytes {
    const bytes = toBytes(target, "target");
    checkOptions(options);
    if ((options.level ?? this.#level) !== this.#level)
      throw new RangeError(
        `level must be ${this.#level}, for which the source was prepared, got ${String(options.level)}`,
      );
    const text = checkFlag(options.text ?? false, "text");
    const source = this.#open();
    if (source instanceof Uint8Array) return encodeBytes(source, bytes, this.#level, text);
    const matcher = source.matcher();
    const { workspace } = matcher;
    if (text && !this.#isText) workspace.textLength(workspace.source, this.#size, 0, this.#size, "source");
    this.#isText ||= text;
    matcher.startTarget(this.#size, 0, 0);
    return encodeFrom(matcher, bytes, text);
  }

  applyDelta(delta: Bytes, options: ApplyBytesOptions = {}): Uint8Array {
    const bytes = toBytes(delta, "delta");
    const rules = applyRules(options, MEMORY_LIMIT);
    const room = options.into;
    if (room !== undefined) checkInto(room, bytes, "delta");
    const source = this.#open();
    const reader = openDelta(bytes, rules);
    const into = room && partFor(reader.targetSize, room);
    if (source instanceof Uint8Array) return applyDirectly(source, bytes, rules, into);
    const { memory, window, output, source: start } = source.matcher().workspace;
    const fits =
      window + scratchBytes(bytes, reader.targetSize, into) <= output + WINDOW_BYTES + GATHERED_BYTES;
    const built = fits && buildTarget(memory, start, this.#size, window, bytes, reader, rules, into);
    if (built) return into ?? new Uint8Array(built);
    return applyDirectly(memory.bytes.subarray(start, start + this.#size), bytes, rules, into);
  }

  release(): void {
    if (this.#source instanceof HeldSource) this.#source.release();
    this.#source = undefined;
  }

  #open(): HeldSource | Uint8Array {
    if (!this.#source) throw new Error("The prepared source has been released.");
    return this.#source;
  }
}

/**
 * Copies and indexes a source once, for making or applying many deltas. Later changes to `source` do not affect it.
 * @example
 * const prepared = prepareSource(snapshot);
 * const deltas = states.map((state) => prepared.createDelta(state));
 * prepared.release();
 */
export function prepareSource(source: Bytes, options: PrepareOptions = {}): PreparedSource {
  const bytes = toBytes(source, "source");
  return new Prepared(bytes, levelOf(options, ["default", "fast"]) as IndexedLevel) as PreparedSource;
}
