/** Controls, and the marks that reorder the text around them. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Spells out the characters that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** An error may quote an argument, and a URL in the wrong place may hold a password. */
export function withoutPasswords(text: string): string {
  return text.replace(/(https?:\/\/[^\s:/]*:)\S*@/gi, "$1***@");
}

/** Writes one line to standard error. */
export function say(line: string): void {
  process.stderr.write(`${printable(withoutPasswords(line))}\n`);
}

export function wantsSummary({ quiet }: { quiet?: boolean }): boolean {
  return !quiet && Boolean(process.stderr.isTTY);
}

/** Tells a person at a terminal how it went. Scripts get the exit status alone. */
export function confirm(line: string, flags: { quiet?: boolean }): void {
  if (wantsSummary(flags)) say(line);
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
