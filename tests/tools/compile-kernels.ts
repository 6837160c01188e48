import { execSync } from "node:child_process";

const compile = () =>
  execSync("turbo run thread --output-logs=errors-only", { stdio: ["ignore", "ignore", "inherit"] });

/** Keeps the WebAssembly modules and the scripts of threads in step with their source, in watch mode too. */
export default function setup(project) {
  compile();
  project.onTestsRerun(compile);
}
