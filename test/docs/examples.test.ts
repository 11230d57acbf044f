// Runs each ```js block of the docs as a program of its own, against the built package.
import { execFile } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { workspace } from "../workflows/harness.js";

const { path } = workspace();

/** A block whose first line is a comment with a file's name is that file, for its page's programs. */
const FILE_COMMENT = /^(?:\/\/|#) ([\w-]+\.\w+)\n/;

function blocksOf(page) {
  const markdown = readFileSync(packagePath(page), "utf8");
  return [...markdown.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map((match) => {
    const [, language, code] = match;
    const line = markdown.slice(0, match.index).split("\n").length;
    return { place: `${page}:${line}`, language, code, file: FILE_COMMENT.exec(code)?.[1] };
  });
}

const docs = readdirSync(packagePath("docs"), { recursive: true }).map((name) => `docs/${name}`);
const pages = ["README.md", ...docs.filter((name) => name.endsWith(".md"))].map(blocksOf);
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
