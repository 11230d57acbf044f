#!/usr/bin/env node
// Runs the TypeScript sources as they are, with no bundling step.
import { fileURLToPath } from "node:url";
import { register } from "tsx/esm/api";

register({ tsconfig: fileURLToPath(new URL("../tsconfig.json", import.meta.url)) });
const { main } = await import("../src/commands/main.ts");
await main(process.argv.slice(2));
