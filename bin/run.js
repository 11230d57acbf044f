#!/usr/bin/env node
import { existsSync } from "node:fs";

const bundle = new URL("../dist/cli/main.js", import.meta.url);

if (existsSync(bundle)) {
  const { main } = await import(bundle.href);
  await main(process.argv.slice(2));
} else {
  console.error("error: Lathe is not built yet\n  Run `npm run build` in its folder.");
  process.exitCode = 2;
}
