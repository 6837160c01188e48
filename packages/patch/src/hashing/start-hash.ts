import { sha256 } from "@noble/hashes/sha2";
import type { Hash } from "./hash-input";

type Platform = {
  process?: { getBuiltinModule?(name: string): { createHash(name: string): Hash } | undefined };
};

/**
 * The platform's hash that takes bytes in pieces, where there is one. It is ten times as fast as the library, and
 * unlike Web Crypto it copies nothing.
 */
export function nativeHash(): Hash | undefined {
  return (globalThis as Platform).process?.getBuiltinModule?.("crypto")?.createHash("sha256");
}

export function startHash(): Hash {
  return nativeHash() ?? sha256.create();
}
