import { createHash } from "node:crypto";
import { blame } from "../failures/failure";
import { chunksOf, isFolder, openOperands } from "../files/input";
import { writeStandardOutput } from "../files/standard-output";
import { withProgress } from "../terminal/progress";

async function hashOfFile(path: string): Promise<string> {
  const [operand] = await openOperands(path);
  const sha256 = createHash("sha256");
  for await (const chunk of chunksOf(operand)) sha256.update(chunk);
  return sha256.digest("hex");
}

async function hashOfFolder(path: string, flags: { quiet?: boolean }): Promise<string> {
  const { hashFolder } = await import("@fossildelta/patch/node");
  try {
    return (await withProgress("hashing", flags, (onProgress) => hashFolder(path, { onProgress }))).sha256;
  } catch (error) {
    throw blame(error, path);
  }
}

export async function hash(path: string, flags: { quiet?: boolean }): Promise<void> {
  await writeStandardOutput(
    `sha256:${await (isFolder(path) ? hashOfFolder(path, flags) : hashOfFile(path))}\n`,
  );
}
