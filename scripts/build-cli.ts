// Bundles the command with its dependencies: finding their many files would dominate start-up.
//   launch.cjs   what bin/run.js loads; it runs main.cjs through the code cache
//   main.cjs     the commands and workflows; a module starts when it is first imported
//   *.js         the Ink views, as ES modules, loaded for a terminal only
import { mkdir, rm, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";
import { REQUIRE_BANNER } from "./bundled-require.js";
import { joinChunks } from "./join-chunks.js";
import { lazyOclifRequires } from "./lazy-requires.js";
import { writeLicences } from "./write-licences.js";

const OUTDIR = "dist/cli";

/** Ink awaits at the top level, which a script cannot. */
const ES_MODULES = ["src/ui/ink-report.tsx", "src/ui/ink-search.tsx", "src/ui/ink-training.tsx"];

const PRODUCTION = { "process.env.NODE_ENV": '"production"' };

const COMMON: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20",
  // Names stay, for the stack traces in bug reports.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  external: [
    // Development aids of oclif and Ink, which never load here.
    "typescript",
    "react-devtools-core",
    // Large and seldom needed: every byte of main.cjs is read at every start.
    "@fastify/multipart",
    "fastify",
    "iconv-lite",
    "jsonc-parser",
    "prom-client",
    "read-excel-file",
    "saxes",
    "tar",
    "tinyglobby",
    // Partly native.
    "sharp",
    // Optional, and partly native.
    "@duckdb/node-api",
  ],
  logLevel: "warning",
};

/** Makes an `import()` of a user's plugin, or of one of ES_MODULES, load a real ES module. */
const importEsModules: Plugin = {
  name: "import-es-modules",
  setup(bundler): void {
    const names = ES_MODULES.map((path) => basename(path, ".tsx"));
    bundler.onResolve({ filter: new RegExp(`/(${names.join("|")})\\.js$`) }, ({ path }) => {
      return { path: `./${basename(path)}`, namespace: "es-module" };
    });
    // These packages are ES modules only, and too large to read at every start.
    bundler.onResolve({ filter: /^(hyparquet|h5wasm)/ }, ({ path }) => ({
      path,
      namespace: "es-module",
    }));
    // A promise for a module that exports `then` takes on whatever `then` gives.
    bundler.onLoad({ filter: /./, namespace: "es-module" }, ({ path }) => ({
      contents: `export const then = (done, fail) => importModule("${path}").then(done, fail);`,
    }));
    bundler.onLoad({ filter: /\/src\/plugins\/import-url\.ts$/ }, () => ({
      contents: "export const importUrl = (url) => importModule(url);",
    }));
  },
};

/** esbuild leaves regular expressions as they are. Pure ASCII can be read with no decoding. */
function escapeToAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

async function buildMain(): Promise<{ metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    metafile: true,
    entryPoints: ["src/commands/main.ts"],
    outdir: OUTDIR,
    write: false,
    minifyWhitespace: false,
    lineLimit: 0,
    format: "esm",
    splitting: true,
    define: { ...PRODUCTION, "import.meta.url": "bundleUrl" },
    plugins: [importEsModules, lazyOclifRequires],
  });
  await writeFile(`${OUTDIR}/main.cjs`, escapeToAscii(await joinChunks(outputFiles, "main.js")));
  return { metafile };
}

await rm(OUTDIR, { recursive: true, force: true });
await mkdir(OUTDIR, { recursive: true });
const [main, views] = await Promise.all([
  buildMain(),
  build({
    ...COMMON,
    metafile: true,
    entryPoints: ES_MODULES,
    outdir: OUTDIR,
    format: "esm",
    splitting: true,
    define: PRODUCTION,
    banner: REQUIRE_BANNER,
  }),
]);
await writeLicences(OUTDIR, [main.metafile, views.metafile]);
// Last, because bin/run.js takes this file to mean that the build is whole.
await build({
  ...COMMON,
  entryPoints: ["src/commands/shared/cached-bundle.ts"],
  outfile: `${OUTDIR}/launch.cjs`,
  format: "cjs",
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: 'const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
});
