import { createHash } from "node:crypto";
import type { Hash } from "../hashing/hash-input";

export function startHash(): Hash {
  return createHash("sha256");
}
