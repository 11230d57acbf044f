#!/usr/bin/env node
const { existsSync } = require("node:fs");
const { join } = require("node:path");

const launcher = join(__dirname, "..", "dist", "cli", "launch.cjs");

if (existsSync(launcher)) {
  require(launcher).loadBundle().main(process.argv.slice(2));
} else {
  console.error("error: Lathe is not built yet\n  Run `npm run build` in its folder.");
  process.exitCode = 2;
}
