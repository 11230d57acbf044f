#!/usr/bin/env node
import { createRequire } from "node:module";

// Importing node:fs as an ES module would cost several milliseconds.
const require = createRequire(import.meta.url);
const { existsSync } = require("node:fs");

if (existsSync(new URL("../dist/cli/launch.cjs", import.meta.url))) {
  const { main } = require("../dist/cli/launch.cjs").loadBundle();
  await main(process.argv.slice(2));
} else {
  console.error("error: Lathe is not built yet\n  Run `npm run build` in its folder.");
  process.exitCode = 2;
}
