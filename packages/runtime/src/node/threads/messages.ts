// What a pool and its threads say to each other. A thread runs one job at a time. It opens no file: it asks the pool for
// each piece of an input, and sends back what the job puts out.
import { DeltaError } from "@fossildelta/codec";

/** Starts the job of this name, with inputs of these sizes. */
export interface JobOrder {
  name: string;
  request: unknown;
  sizes: number[];
}

/** Asks for bytes of an input. The pool puts them at the start of `buffer`, and sends that back. */
export interface ReadReport {
  kind: "read";
  input: number;
  position: number;
  length: number;
  buffer: ArrayBuffer;
}

/** An error loses its class and its fields on the way between threads, so those of a `DeltaError` go apart. */
export interface ErrorReport {
  kind: "error";
  error: unknown;
  fault?: Pick<DeltaError, "code" | "message" | "offset">;
}

export type Report =
  /** The thread has started, or has finished its job. */
  | { kind: "idle" }
  /** Output of the job, or the bytes of work that it has done. */
  | { kind: "step"; step: Uint8Array | number }
  | ReadReport
  | ErrorReport;

export function reportOf(error: unknown): ErrorReport {
  if (!(error instanceof DeltaError)) return { kind: "error", error };
  const { code, message, offset } = error;
  return { kind: "error", error, fault: { code, message, offset } };
}

export function errorOf({ error, fault }: ErrorReport): unknown {
  return fault ? new DeltaError(fault.code, fault.message, fault.offset) : error;
}
