// Bundles the library with those packages that are not installed beside it.
import { readFile, rm } from "node:fs/promises";
import { build } from "esbuild";
import { configSchema } from "../src/workflows/schema.js";
import { REQUIRE_BANNER } from "./bundled-require.js";
import { writeLicences } from "./write-licences.js";

const outdir = "dist/library";
const { dependencies, optionalDependencies } = JSON.parse(await readFile("package.json", "utf8"));
await rm(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["src/index.ts"],
  outdir,
  bundle: true,
  splitting: true,
  external: Object.keys({ ...dependencies, ...optionalDependencies }),
  banner: REQUIRE_BANNER,
  metafile: true,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
await writeLicences(outdir, [metafile]);
await configSchema({ out: "dist/experiment.schema.json" });
