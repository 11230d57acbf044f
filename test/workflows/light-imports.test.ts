import { readFileSync } from "node:fs";
import { build } from "esbuild";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";

// config/paths.ts is a few helpers that also read the config in a zip.
const TRAINING_ONLY =
  /^src\/(config\/(?!paths)|experiment\/|nn\/|training\/)|^(jsep|yaml|ink|cmake-js)$/;

/** The files and packages that load with a module, before any `import()`. */
async function loadedWith(entry) {
  const { metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
  const loaded = new Set([entry]);
  for (const file of loaded) {
    for (const { path, kind } of metafile.inputs[file]?.imports ?? []) {
      if (kind !== "dynamic-import") {
        loaded.add(path);
      }
    }
  }
  return [...loaded];
}

test.each(["predict", "evaluate"])("%s loads nothing that only training needs", async (name) => {
  const loaded = await loadedWith(`src/workflows/${name}.ts`);
  expect(loaded).toContain("src/compiler/predictor.ts");
  expect(loaded.filter((file) => TRAINING_ONLY.test(file))).toEqual([]);
});

test("no module exports a variable, since the bundle's chunks copy each other's exports", () => {
  const files = globSync("src/**/*.{ts,tsx}");
  expect(files).toContain("src/commands/main.ts");
  const offenders = files.filter((file) => /^export (let|var) /m.test(readFileSync(file, "utf8")));
  expect(offenders).toEqual([]);
});
