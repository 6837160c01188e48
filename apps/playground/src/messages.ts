// What the page and its worker say to each other.
import type { Level } from "@fossildelta/engine";

/** A level of a delta, or the other format. */
export type Choice = Level | "patch";

export interface Request {
  mode: "create" | "apply";
  source: Blob;
  /** The target, or the delta or patch to apply. */
  other: Blob;
  level: Choice;
}

export interface Outcome {
  status: string;
  /** The delta that was made, or the target. */
  output?: Blob;
  preview: string;
  /** Markup from the inspector, in which all content is escaped. */
  report: string;
}

export type Reply =
  { type: "outcome"; outcome: Outcome } | { type: "level"; level: Choice; text: string } | { type: "done" };
