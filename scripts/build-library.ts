import { rm } from "node:fs/promises";
import { build } from "esbuild";
import { configSchema } from "../src/workflows/schema.js";

const outdir = "dist/library";
await rm(outdir, { recursive: true, force: true });
await build({
  entryPoints: ["src/index.ts"],
  outdir,
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
await configSchema({ out: "dist/experiment.schema.json" });
