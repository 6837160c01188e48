import { expect } from "vitest";
import { createRepository } from "../../packages/repository/src/index";
import { folderWith } from "./folder";

export const coded = (code) => expect.objectContaining({ name: "RepositoryError", code });

/** A new repository of the user `ada`, as `a.fossil` in a folder of its own. */
export function fresh() {
  const folder = folderWith();
  return { folder, repository: createRepository(folder.path("a.fossil"), { user: "ada" }) };
}
