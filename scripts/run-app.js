// Runs a command of this workspace in the folder that pnpm was called from, so relative paths hold.
import { pathToFileURL } from "node:url";
import { builtApp } from "./built-app.js";

const [name] = process.argv.splice(2, 1);
const main = builtApp(name);
process.chdir(process.env.INIT_CWD ?? ".");
await import(pathToFileURL(main).href);
