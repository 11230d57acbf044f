// Joins esbuild's ES module chunks into one script, with a function for each chunk.
// A plain bundle would declare every function of every module at its top level, and V8 would
// have to restore and create them all at each start. Here a chunk costs nothing until it is used.
import { basename } from "node:path";
import { type OutputFile, transform } from "esbuild";

const CHUNK = String.raw`("\./[\w.-]+-[A-Z0-9]{8}\.js")`;
const NAMED_IMPORT = new RegExp(String.raw`^import \{([^}]*)\} from ${CHUNK};$`, "gm");
const BARE_IMPORT = new RegExp(`^import ${CHUNK};$`, "gm");
const DYNAMIC_IMPORT = new RegExp(String.raw`\bimport\(${CHUNK}\)`, "g");
const EXPORTS = /^export \{([^}]*)\};$/m;
const RENAMING = /([\w$]+) as ([\w$]+)/g;

const LOADER = `const loaded = new Map();
function loadChunk(name) {
  if (!loaded.has(name)) {
    const chunk = { exports: {} };
    chunks[name](chunk);
    loaded.set(name, chunk.exports);
  }
  return loaded.get(name);
}`;

/**
 * The chunks must keep their whitespace. The script evaluates to a function, which
 * src/commands/shared/cached-bundle.ts calls.
 */
export async function joinChunks(chunks: readonly OutputFile[], entry: string): Promise<string> {
  const functions = await Promise.all(chunks.map(asFunction));
  return `(function (module, require, bundleUrl, importModule) {
const chunks = {${functions.join(",\n")}};
${LOADER}
module.exports = loadChunk("./${entry}");
})`;
}

async function asFunction({ path, text }: OutputFile): Promise<string> {
  // What is left for esbuild are the imports of Node's modules and of unbundled packages.
  const { code } = await transform(linkByValue(text, path), {
    format: "cjs",
    platform: "node",
    // This ending keeps Node's meaning of a default import from CommonJS.
    sourcefile: "chunk.mjs",
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 200,
  });
  return `"./${basename(path)}"(thisChunk) {\n${code}}`;
}

/** esbuild's own CommonJS would put two getters in the way of every call between chunks. */
function linkByValue(code: string, path: string): string {
  // Such a module would set its exports later, when they have been copied already.
  if (/\binit_/.test(EXPORTS.exec(code)?.[0] ?? "")) {
    throw new Error(`${path} shares an ES module that esbuild starts late`);
  }
  return code
    .replace(NAMED_IMPORT, (_, names: string, chunk: string) => {
      return `const {${names.replace(RENAMING, "$1: $2")}} = loadChunk(${chunk});`;
    })
    .replace(BARE_IMPORT, "loadChunk($1);")
    .replace(DYNAMIC_IMPORT, "Promise.resolve($1).then(loadChunk)")
    .replace(EXPORTS, (_, names: string) => {
      return `thisChunk.exports = {${names.replace(RENAMING, "$2: $1")}};`;
    });
}
