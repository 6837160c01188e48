import { MemoryInput } from "@fossildelta/runtime/jobs/input";
import { awaited, type Job } from "@fossildelta/runtime/jobs/job";
import { sha256 } from "@noble/hashes/sha2";
import { type Fingerprint, toHex } from "../format/header";
import { hashInput } from "./hash-input";

async function platformHash(bytes: Uint8Array): Promise<string | undefined> {
  try {
    return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>)));
  } catch {
    // React Native and insecure pages have no Web Crypto, and it refuses shared or very large buffers.
    return undefined;
  }
}

export function* hashBytes(bytes: Uint8Array): Job<Fingerprint> {
  const size = bytes.length;
  const found = yield* awaited(platformHash(bytes));
  return found ? { size, sha256: found } : yield* hashInput(new MemoryInput(bytes), sha256.create());
}
