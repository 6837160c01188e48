import { execSync } from "node:child_process";

const compile = () =>
  execSync("turbo run kernel --output-logs=errors-only", { stdio: ["ignore", "ignore", "inherit"] });

/** Keeps the WebAssembly modules in step with their source, in watch mode too. */
export default function setup(project) {
  compile();
  project.onTestsRerun(compile);
}
