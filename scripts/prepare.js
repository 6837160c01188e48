// `npm install git+...` runs this in its own clone, and needs the command built there.
// Under pnpm it does nothing: pnpm's install would otherwise start itself again.
import { execSync } from "node:child_process";

if (process.env.npm_config_user_agent?.startsWith("npm/") && !process.env.FOSSILDELTA_PREPARING) {
  // The outer `npm install --global --prefix ...` must not steer the inner install.
  const steering = /^npm_config_(global|location|prefix|local_prefix|omit|production)$/i;
  const inherited = Object.entries(process.env).filter(([name]) => !steering.test(name));
  const env = { ...Object.fromEntries(inherited), FOSSILDELTA_PREPARING: "1", CI: "true" };
  execSync("npx -y pnpm@10 install --frozen-lockfile --prod=false", { stdio: "inherit", env });
  execSync("npx -y pnpm@10 build --filter=@fossildelta/cli", { stdio: "inherit", env });
}
