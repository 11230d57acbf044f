// Installs the locked packages unless they are there already. It runs before any package exists,
// so it is plain JavaScript.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

/** @param {string} path */
function modified(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

// npm writes this file last, at the end of every install.
const installed = modified("node_modules/.package-lock.json");
const CLOCK_SLACK_MS = 2000;

if (installed + CLOCK_SLACK_MS < modified("package-lock.json")) {
  console.error("Installing packages.");
  // The level is given because a silent caller's would hide npm's errors.
  const { status } = spawnSync("npm ci --include=dev --no-audit --no-fund --loglevel=error", {
    shell: true,
    stdio: "inherit",
  });
  process.exitCode = status ?? 1;
}
