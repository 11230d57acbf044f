import { join } from "node:path";
import { expect, test } from "vitest";
import { Annotations } from "../../src/data/boxes/annotations.js";
import { refusal, workspace } from "../workflows/harness.js";
import { writeTree } from "../workflows/pictures.js";

const { path } = workspace();
const corners = (xmax = "100") =>
  `<bndbox><xmin>51</xmin><ymin>26</ymin><xmax>${xmax}</xmax><ymax>75</ymax></bndbox>`;
const voc = (inside, before = "") =>
  `<annotation>${before}\n<object>${inside}</object></annotation>`;
const CAT = voc(`<part><name>ear</name>${corners("60")}</part><name> cat </name>${corners()}`);
const LINE = "1 0.375 0.5 0.25 0.5";

async function read(files, picture = "a.png", folder = undefined) {
  const root = writeTree(path("set"), files);
  const folders = folder ? [join(root, folder)] : [];
  const annotations = new Annotations({ roots: [root], folders });
  return (await annotations.read(join(root, picture), { width: 200, height: 100 })).boxes;
}

test.each([
  [{ "a.xml": CAT }, "a.png"],
  [{ "Annotations/a.xml": CAT }, "JPEGImages/a.jpg"],
  [{ "a.txt": `\uFEFF${LINE}\r\n\r\n`, "classes.txt": "dog\r\ncat\r\n" }, "a.png"],
  [{ "labels/val/a.txt": LINE, "data.yaml": "names: {0: dog, 1: cat}" }, "images/val/a.png"],
  [{ "marks/day/a.txt": LINE, "data.yaml": "names: [dog, cat]" }, "day/a.png", "marks"],
])("the same box from layout %#", async (files, picture, folder) => {
  const box = { label: "cat", left: 50, top: 25, right: 100, bottom: 75 };
  expect(await read(files, picture, folder)).toMatchObject([box]);
});

test("an empty file holds no objects, and a class without names is its number", async () => {
  expect(await read({ "a.txt": "" })).toEqual([]);
  expect(await read({ "a.txt": LINE })).toMatchObject([{ label: "1" }]);
});

test.each([
  [{ "b.txt": "" }, /no a\.xml or a\.txt/],
  [{ "a.txt": `${LINE}\n0 0.5 0.5 0.2` }, /line 2.*4 fields, 5 expected/],
  [{ "a.txt": "0 120 50 20 20" }, /line 1.*x from 0 to 1, found "120"/],
  [{ "a.txt": "0 0,5 0.5 0.2 0.2" }, /a number for x, found "0,5"/],
  [{ "a.txt": "cat 0.5 0.5 0.2 0.2" }, /number of a class, found "cat"/],
  [{ "a.txt": "0 0.5 0.5 0 0.2" }, /no area/],
  [{ "a.txt": LINE, "classes.txt": "dog" }, /class 1 has no name/],
  [{ "a.txt": LINE, "data.yaml": "nc: 2" }, /data\.yaml.*does not name the classes/],
  [{ "a.xml": CAT.slice(0, -5) }, /line 2.*XML is damaged/],
  [{ "a.xml": "<svg/>" }, /no Pascal VOC/],
  [{ "a.xml": voc(corners()) }, /line 2.*<object> has no <name>/],
  [{ "a.xml": voc(`<name>cat</name>${corners("1O")}`) }, /<xmax>, found "1O"/],
  [{ "a.xml": voc("", "<size><width>100</width><height>200</height></size>") }, /100 x 200/],
])("fault %# is refused with its place", async (files, message) => {
  expect((await refusal(read(files))).message).toMatch(message);
});
