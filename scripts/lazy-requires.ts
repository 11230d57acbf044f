// oclif requires at once all that it might need: globs, templates, spinners and help. A command
// that just runs uses few of them, so in the bundle each is required when it is first used.
import { readFile } from "node:fs/promises";
import type { Plugin } from "esbuild";

/** How TypeScript compiles an import. It then writes every use as `name_1.member`. */
const COMPILED_IMPORT = /^const (\w+_\d+) = ((?:__importDefault\()?require\("[^"]+"\)\)?);$/gm;

export const lazyOclifRequires: Plugin = {
  name: "lazy-oclif-requires",
  setup(bundler): void {
    bundler.onLoad({ filter: /\/@oclif\/core\/lib\/.*\.js$/ }, async ({ path }) => ({
      contents: deferRequires(await readFile(path, "utf8")),
    }));
  },
};

function deferRequires(source: string): string {
  let code = source;
  for (const [statement, name, loading] of source.matchAll(COMPILED_IMPORT)) {
    const mentions = source.match(new RegExp(`\\b${name}\\b`, "g")) ?? [];
    const memberUse = new RegExp(`\\b${name}\\.`, "g");
    // A module that is also used in some other way stays as it is.
    if (source.match(memberUse)?.length === mentions.length - 1) {
      const holder = `const ${name} = { get loaded() { return ${loading}; } };`;
      code = code.replace(statement, holder).replace(memberUse, `${name}.loaded.`);
    }
  }
  return code;
}
