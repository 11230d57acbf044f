// Runs each ```js block of the docs as a program of its own, against the built package.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";
import { blocksOf, PAGES } from "./pages.js";

const { path } = workspace();

const pages = PAGES.map(blocksOf);
const programs = pages.flatMap((blocks) => {
  const files = blocks.filter(({ file }) => file !== undefined);
  const runnable = blocks.filter(({ language, file }) => language === "js" && file === undefined);
  return runnable.map((block) => [block.place, block.code, files]);
});

function run(code, files) {
  const cwd = path("example");
  mkdirSync(join(cwd, "node_modules"), { recursive: true });
  symlinkSync(packagePath(), join(cwd, "node_modules", "lathe-ml"));
  copyFileSync(packagePath("datasets", "penguins.csv"), join(cwd, "penguins.csv"));
  for (const block of [...files, { file: "example.mjs", code }]) {
    writeFileSync(join(cwd, block.file), block.code);
  }
  return promisify(execFile)(process.execPath, ["example.mjs"], { cwd });
}

test.each(programs)("%s runs", async (_, code, files) => {
  expect(code).toContain('from "lathe-ml"');
  await expect(run(code, files)).resolves.toMatchObject({ stderr: "" });
});

test("no example of the library escapes in a block of another language", () => {
  const examples = pages.flat().filter(({ code }) => code.includes('from "lathe-ml"'));
  expect(examples.length).toBeGreaterThan(0);
  expect(examples.filter(({ language }) => language !== "js").map(({ place }) => place)).toEqual(
    [],
  );
});

test("an example that is out of date fails", async () => {
  const outdated = run('import { absent } from "lathe-ml";', []);
  await expect(outdated).rejects.toThrow("does not provide an export named 'absent'");
});
