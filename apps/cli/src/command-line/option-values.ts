import { InvalidArgumentError } from "commander";

const DIGEST_DIGITS = new Map([
  ["sha256", 64],
  ["sha3-256", 64],
  ["sha1", 40],
]);

/** Reads `123`, `64K`, `1.5MiB` and the like. Units are powers of 1024. */
export function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/i.exec(text);
  if (!match) throw new InvalidArgumentError("Give a number of bytes, or one with K, M or G, such as 64M.");
  return Math.floor(Number(match[1]) * 1024 ** ("kmg".indexOf(match[2]?.toLowerCase() ?? " ") + 1));
}

export function parseExpectation(text: string): string {
  const [, algorithm, digits] = /^(.*):([0-9a-f]+)$/.exec(text.toLowerCase()) ?? [];
  if (!digits || DIGEST_DIGITS.get(algorithm) !== digits.length) {
    throw new InvalidArgumentError("Give sha256: or sha3-256: and 64 hex digits, or sha1: and 40.");
  }
  return `${algorithm}:${digits}`;
}

export function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

export function parseThreads(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1 up.");
  return Number(text);
}
