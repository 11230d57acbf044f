// Builds the package when another project installs it from git, for which npm runs `prepare` but
// not `prepack`. It also runs `prepare` after any install in a checkout, where a build is unwanted.
import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";

const { npm_command: command, npm_config_local_prefix: project = "." } = process.env;
const isForAnotherProject = realpathSync(project) !== realpathSync(".");
const hasRunPrepack = command === "pack" || command === "publish";

if (isForAnotherProject && !hasRunPrepack) {
  const { status } = spawnSync("npm run prepack", { shell: true, stdio: "inherit" });
  process.exitCode = status ?? 1;
}
