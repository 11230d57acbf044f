// Files that a newcomer may well give to the wrong command.
import { zipSync } from "fflate";
import { create } from "tar";
import { expect, test } from "vitest";
import { analyze, cluster } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { refusal, workspace } from "./harness.js";

const { path, write } = workspace();
const READERS = Object.entries({ analyze, cluster });

test.each(READERS)("%s does not take a policy's config for data", async (_, workflow) => {
  const error = await refusal(workflow({ source: packagePath("configs", "cartpole.yaml") }));
  expect(error.message).toContain("cartpole.yaml: this config names no data");
});

test("a record that merely has a task is still data", async () => {
  const source = write("chores.yaml", "task: sweep\nminutes: 10\n");
  const { columns } = await analyze({ source });
  expect(columns.map(({ name }) => name)).toEqual(["task", "minutes"]);
});

test.each(READERS)("%s says how to unpack an archive", async (_, workflow) => {
  const tar = path("notes.tar.gz");
  await create({ file: tar, gzip: true, cwd: packagePath("datasets") }, ["notes.csv"]);
  const error = await refusal(workflow({ source: tar }));
  expect(error.message).toContain("notes.tar.gz: this is a tar archive");
  expect(error.hint).toContain("tar -xf");
});

test("a zip of documents is named as an archive too", async () => {
  const zip = write("notes.zip", zipSync({ "note.txt": Buffer.from("A note.\n") }));
  expect((await refusal(cluster({ source: zip }))).message).toContain("this is a zip archive");
});
