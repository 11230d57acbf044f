import { lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Writable } from "node:stream";
import { afterEach, beforeEach, expect, test } from "vitest";
import {
  checkWritable,
  openOutput,
  readUserFile,
  writeFileAtomically,
} from "../../src/support/files.js";

let folder = "";
let path = "";
beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "lathe-files-"));
  path = join(folder, "out.csv");
  await writeFileAtomically(path, "old");
});
afterEach(() => rmSync(folder, { recursive: true }));

test.each([
  ["commit", "one two"],
  ["abandon", "old"],
])("after %s the file holds %j and nothing else is left", async (ending, content) => {
  const output = await openOutput(path);
  await output.write("one ");
  await output.write(Buffer.from("two"));
  expect(readFileSync(path, "utf8")).toBe("old");
  await output[ending]();
  expect(readFileSync(path, "utf8")).toBe(content);
  expect(readdirSync(folder)).toEqual(["out.csv"]);
});

test("writers of one file do not touch each other's temporary files", async () => {
  const [first, second] = [await openOutput(path), await openOutput(path)];
  await first.write("first");
  await second.write("second");
  await first.commit();
  // It takes over the temporary name of one that has ended.
  const third = await openOutput(path);
  await first.abandon();
  await second.commit();
  expect(readFileSync(path, "utf8")).toBe("second");
  await third.write("third");
  await third.commit();
  expect(readFileSync(path, "utf8")).toBe("third");
  expect(readdirSync(folder)).toEqual(["out.csv"]);
});

test("writing through a link keeps the link", async () => {
  const link = join(folder, "latest.csv");
  symlinkSync(path, link);
  await writeFileAtomically(link, "new");
  expect([lstatSync(link).isSymbolicLink(), readFileSync(path, "utf8")]).toEqual([true, "new"]);
});

test("checkWritable refuses what cannot be written, and leaves no trace", async () => {
  await checkWritable(join(folder, "new.zip"));
  await expect(checkWritable(folder)).rejects.toMatchObject({ code: "not-a-file" });
  await expect(checkWritable(join(folder, "a", "b"))).rejects.toMatchObject({
    code: "folder-not-found",
  });
  expect(readdirSync(folder)).toEqual(["out.csv"]);
});

test("a missing file is the user's error", async () => {
  await expect(readUserFile(`${path}x`)).rejects.toMatchObject({
    code: "file-not-found",
    exitStatus: 2,
  });
});

test("a failing stream rejects the write", async () => {
  const broken = new Writable({ write: (_chunk, _encoding, done) => done(new Error("closed")) });
  await expect((await openOutput("-", broken)).write("x")).rejects.toThrow("closed");
});
