import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { refusal, workspace } from "../../workflows/harness.js";
import { tableOf } from "./helpers.js";

// The folder's own name must not count as a pattern.
const root = join(workspace().folder, "[%d]");
const FILES = {
  "parts/10.csv": "b,a\ny,10\n",
  "parts/2.csv": "a,b\n2,x\n",
  "parts/deep/03.CSV.gz": gzipSync("A;B\n3;z\n"),
  "parts/.hidden.csv": "no",
  "parts/.checkpoints/2.csv": "no",
  "parts/~$book.xlsx": "no",
  "parts/notes.txt": "a,b\n0,note\n",
  "mixed/2.csv": "a,c\n1,1\n",
  "mixed/2.json": '[{"a": 4, "b": "w"}]',
  "odd[1].csv": "a,b\n5,v\n",
};
for (const [name, content] of Object.entries(FILES)) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), content);
}
const read = (source, wanted) =>
  tableOf(source, { resolvePath: (path) => join(root, path), wanted });

test.each([
  ["parts", ["2|x", "10|y", "3|z"]],
  ["./parts/", ["2|x", "10|y", "3|z"]],
  ["parts/*.csv", ["2|x", "10|y"]],
  ["odd[1].csv", ["5|v"]],
  [{ path: ["mixed/2.json", "parts/1*"] }, ["4|w", "10|y"]],
  [{ path: "parts", extensions: ["txt"] }, ["0|note"]],
  [{ path: "mixed", format: "json" }, ["4|w"]],
  [{ path: "parts/%d.csv", numbers: { from: 2, to: 2 } }, ["2|x"]],
  [{ path: "mixed/*.csv", rewrite: { search: "mixed", replace: "parts" } }, ["2|x"]],
])("%j", async (source, rows) => {
  expect((await read(source)).rows).toEqual(["a|b", ...rows]);
});

test("each row keeps its own file and line", async () => {
  const { files, lines } = await read("parts/*.csv");
  expect(files.map((file) => relative(root, file))).toEqual(["parts/2.csv", "parts/10.csv"]);
  expect(lines).toEqual([2, 2]);
});

test("files may differ only in columns that are not used", async () => {
  const source = { path: ["parts/2.csv", "mixed/2.csv"] };
  expect((await refusal(read(source))).message).toMatch(/mixed.2.csv: .* lacks "b" and adds "c"/);
  expect((await read(source, ["a"])).rows).toEqual(["a", "2", "1"]);
});

test.each([
  ["mixed", /several formats: csv, json/],
  ["parts/*.xml", /no file has this name or matches it/],
  ["parts/%d.csv", /no range/],
  [{ path: "parts/%03d.csv", numbers: { from: 2, to: 3 } }, /002.csv: no such file/],
  [{ path: ["parts", "parts/2.csv"] }, /twice/],
  [{ path: "parts/2.csv", extensions: ["csv"] }, /extensions has no effect/],
  [{ path: "parts", numbers: { from: 1, to: 2 } }, /numbers has no effect/],
  [{ path: "parts", rewrite: { search: "%d", replace: "" } }, /rewrite has no effect/],
])("%j is refused", async (source, message) => {
  expect((await refusal(read(source))).message).toMatch(message);
});
