import { isContinuationByte } from "@fossildelta/runtime/text/utf8";

import type { Gap, Versions } from "./run";

export function cutsCharacter(
  { source, target, text }: Versions,
  sourceOffset: number,
  targetOffset: number,
): boolean {
  return text && (isContinuationByte(source[sourceOffset]) || isContinuationByte(target[targetOffset]));
}

/** The length of the characters that both sides of a gap end with. */
export function commonTail(
  versions: Versions,
  { sourceStart, sourceEnd, targetStart, targetEnd }: Gap,
): number {
  const room = Math.min(sourceEnd - sourceStart, targetEnd - targetStart);
  let tail = 0;
  while (tail < room && versions.source[sourceEnd - tail - 1] === versions.target[targetEnd - tail - 1])
    tail++;
  while (tail > 0 && cutsCharacter(versions, sourceEnd - tail, targetEnd - tail)) tail--;
  return tail;
}

/** A gap without the characters that its sides begin and end with alike. */
export function trim(versions: Versions, { sourceStart, sourceEnd, targetStart, targetEnd }: Gap): Gap {
  const room = Math.min(sourceEnd - sourceStart, targetEnd - targetStart);
  let head = 0;
  while (head < room && versions.source[sourceStart + head] === versions.target[targetStart + head]) head++;
  while (head > 0 && cutsCharacter(versions, sourceStart + head, targetStart + head)) head--;
  const rest = { sourceStart: sourceStart + head, sourceEnd, targetStart: targetStart + head, targetEnd };
  const tail = commonTail(versions, rest);
  return { ...rest, sourceEnd: sourceEnd - tail, targetEnd: targetEnd - tail };
}

export function isEmpty(gap: Gap): boolean {
  return gap.sourceStart === gap.sourceEnd && gap.targetStart === gap.targetEnd;
}
