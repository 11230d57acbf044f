import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { loadModel, train } from "../../src/index.js";
import { csv, workspace } from "../workflows/harness.js";
import { classFolders, writeTree } from "../workflows/pictures.js";
import { atOnce, form, started, written } from "./helpers.js";

const { path } = workspace();
const folder = path("pictures");
const SMALL = ["image.size=8", "training.epochs=1"];
const NAMES = ["ant/0_00.png", "bee/1_02.png"];
let files = {};

beforeAll(async () => {
  files = await classFolders({ ant: 4, bee: 4 });
  writeTree(folder, files);
});

const withoutPath = ({ path: _, ...prediction }) => prediction;
const uploads = () => NAMES.map((name) => ["files", files[name], name]);

test("images come as bytes, base64, a body or a form, and a broken one fails alone", async () => {
  const { model } = await train({ source: folder, set: SMALL, out: path("m.zip") });
  const data = NAMES.map((name) => join(folder, name));
  const expected = (await written(model, "", { data })).map(withoutPath);
  const loaded = await loadModel(model);
  expect((await loaded.predict(NAMES.map((name) => ({ image: files[name] })))).predictions).toEqual(
    expected,
  );

  const { url, upload, get } = await started(model);
  const named = expected.map((one, at) => ({ path: NAMES[at], ...one }));
  expect((await upload(form(...uploads()))).body.predictions).toEqual(named);
  const asBody = await upload(files[NAMES[0]], { headers: { "content-type": "image/png" } });
  expect(asBody.body.predictions).toMatchObject([expected[0]]);
  const broken = await upload(form(...uploads(), ["files", "words", "c.png"]));
  expect(broken.body.error).toMatchObject({
    code: "bad-image",
    message: expect.stringMatching(/^c\.png: /),
  });

  const cells = [
    files[NAMES[0]].toString("base64"),
    "AAAA",
    data[0],
    files[NAMES[1]].toString("base64"),
  ];
  const answers = await atOnce(
    url,
    cells.map((image) => ({ rows: [{ image }] })),
  );
  expect(answers.map(({ body }) => body.error?.code ?? body.predictions[0])).toEqual([
    expected[0],
    "bad-image",
    "not-uploaded",
    expected[1],
  ]);
  expect((await get("/v2/models/m")).body.outputs).toHaveLength(2);
});

test("a table that names images takes uploads, and never a path on the server's disk", async () => {
  const tableOf = (names) =>
    csv(
      "file,site,y",
      names.map((name, at) => `${name},${"xz"[at % 2]},${name[0]}`),
    );
  writeTree(folder, { ".all.csv": tableOf(Object.keys(files)), ".two.csv": tableOf(NAMES) });
  const set = [...SMALL, "inputs={photo: {image: file}, rest: remaining}"];
  const { model } = await train({
    source: join(folder, ".all.csv"),
    target: "y",
    set,
    out: path("m.zip"),
  });
  const expected = await written(model, "", { data: join(folder, ".two.csv") });
  const { upload, post } = await started(model);

  const table = ["data", tableOf(NAMES), "new.csv"];
  expect((await upload(form(table, ...uploads()))).body.predictions).toEqual(expected);
  const rows = NAMES.map((file, at) => ({ file, site: "xz"[at] }));
  const withRows = await upload(form(["rows", JSON.stringify(rows)], ...uploads()));
  expect(withRows.body.predictions).toEqual(expected.map(withoutPath));

  const onDisk = join(folder, NAMES[0]);
  const answers = [
    await upload(tableOf([onDisk])),
    await post({ rows: [{ file: onDisk, site: "x" }] }),
  ];
  expect(answers.map(({ body }) => body.error.code)).toEqual(["not-uploaded", "not-uploaded"]);
});
