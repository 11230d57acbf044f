// Usage: bundle.ts cli|library
import { rm } from "node:fs/promises";
import { type BuildOptions, build } from "esbuild";

// Bundled CommonJS packages call require, which an ES module lacks.
const DEFINE_REQUIRE =
  'import { createRequire as createBundleRequire } from "node:module";' +
  "const require = createBundleRequire(import.meta.url);";

const BUNDLES: Record<string, BuildOptions> = {
  // Holds its dependencies, because finding and reading their many files would dominate start-up.
  cli: {
    entryPoints: ["src/commands/main.ts"],
    banner: { js: DEFINE_REQUIRE },
    define: { "process.env.NODE_ENV": '"production"', "process.env.DEV": '"false"' },
    // Development aids of oclif and Ink, which never load here.
    external: ["typescript", "react-devtools-core"],
    // Names and lines stay, for the stack traces in bug reports.
    minifySyntax: true,
  },
  library: {
    entryPoints: ["src/index.ts"],
    packages: "external",
  },
};

const name = process.argv[2] ?? "";
const options = BUNDLES[name];
if (options === undefined) {
  throw new Error(`name one bundle: ${Object.keys(BUNDLES).join(" or ")}`);
}

const outdir = `dist/${name}`;
await rm(outdir, { recursive: true, force: true });
await build({
  ...options,
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
