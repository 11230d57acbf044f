#!/usr/bin/env node
// Runs the TypeScript sources as they are, with no bundling step.
const { join } = require("node:path");

async function runSources() {
  const { register } = await import("tsx/esm/api");
  register({ tsconfig: join(__dirname, "..", "tsconfig.json") });
  const { main } = await import("../src/commands/main.ts");
  await main(process.argv.slice(2));
}

runSources();
