import { Failure, WRONG_DATA } from "../failure";
import { checkOneStandardInput, displayName, readWhole } from "../input";
import { makeTarget, type TargetFlags } from "../target";
import { confirm } from "../terminal";

interface VerifyFlags extends TargetFlags {
  quiet?: boolean;
}

export async function verify(
  source: string,
  delta: string,
  expected: string | undefined,
  flags: VerifyFlags,
): Promise<void> {
  checkOneStandardInput(source, delta, expected);
  const target = await makeTarget(source, delta, flags);
  if (expected !== undefined && Buffer.compare(target, await readWhole(expected)) !== 0) {
    throw new Failure(WRONG_DATA, `${displayName(expected)}: differs from the delta's target.`);
  }
  confirm(`${displayName(delta)}: OK`, flags);
}
