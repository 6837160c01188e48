import { borrowedInput } from "@fossildelta/runtime/jobs/input";
import { awaited, type Job } from "@fossildelta/runtime/jobs/job";
import { type Fingerprint, toHex } from "../format/header";
import { hashInput } from "./hash-input";
import { nativeHash, startHash } from "./start-hash";

async function webHash(bytes: Uint8Array): Promise<string | undefined> {
  try {
    return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>)));
  } catch {
    // React Native and insecure pages have no Web Crypto, and it refuses shared or very large buffers.
    return undefined;
  }
}

export function* hashBytes(bytes: Uint8Array): Job<Fingerprint> {
  const size = bytes.length;
  const sha256 = !nativeHash() && (yield* awaited(webHash(bytes)));
  return sha256 ? { size, sha256 } : yield* hashInput(borrowedInput(bytes, "input"), startHash());
}
