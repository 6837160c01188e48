import { createHash } from "node:crypto";
import { applyDelta } from "@fossildelta/engine";
import { blame, Failure, WRONG_DATA } from "./failure";
import { displayName, readWhole } from "./input";

export interface TargetFlags {
  expect?: string;
  maxSize?: number;
}

export async function makeTarget(source: string, delta: string, flags: TargetFlags): Promise<Uint8Array> {
  try {
    const target = applyDelta(await readWhole(source), await readWhole(delta), {
      maxTargetSize: flags.maxSize,
    });
    const algorithm = flags.expect?.split(":")[0];
    const found = algorithm && `${algorithm}:${createHash(algorithm).update(target).digest("hex")}`;
    if (found !== flags.expect) {
      throw new Failure(
        WRONG_DATA,
        `${displayName(delta)}: Expected a target with ${flags.expect}, found ${found}.`,
      );
    }
    return target;
  } catch (error) {
    throw blame(error, displayName(delta));
  }
}
