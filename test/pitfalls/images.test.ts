// Unusual pictures among ordinary ones, followed through training and predict.
// The numbers are those of cases.ts.

import sharp from "sharp";
import { expect, test } from "vitest";
import { train } from "../../src/index.js";
import { readAll } from "../data/images/helpers.js";
import { workspace } from "../workflows/harness.js";
import { classFolders, predictRecords, writeTree } from "../workflows/pictures.js";

const { path } = workspace();
const ordinary = await classFolders({ ant: 2, bee: 2 });
const folderWith = (name, content) => writeTree(path("images"), { ...ordinary, [name]: content });
const grey = (values, width, height) => sharp(values, { raw: { width, height, channels: 1 } });

/** The pixels of a picture that is read along with the ordinary ones. */
async function pixelsOf(content, size) {
  const { images } = await readAll({ path: folderWith("bee/last", content) }, { image: { size } });
  expect(images).toHaveLength(5);
  return images.at(-1);
}

test("38. a JPEG with an orientation trains and predicts as its upright copy does", async () => {
  const values = Uint8Array.from({ length: 12 }, (_, index) => index * 20);
  const tagged = await grey(values, 6, 2).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  const turnedBy = (degrees) => sharp(tagged).rotate(degrees).png().toBuffer();
  const pictures = [tagged, await turnedBy(90), await turnedBy(0)];
  expect(await sharp(pictures[1]).metadata()).toMatchObject({ width: 2, height: 6 });

  const folders = pictures.map((content) => folderWith("bee/last.jpg", content));
  const set = ["image.size=[6, 2]", "training.epochs=1", "network.layers=[flatten]"];
  const runs = [];
  for (const source of folders) {
    const { model, weightsSha256 } = await train({ source, set, out: path("model.zip") });
    const { records } = await predictRecords(runs[0]?.model ?? model, source);
    runs.push({ model, found: { weightsSha256, bee: records.at(-1)["probability[bee]"] } });
  }
  const [fromTagged, fromUpright, fromLying] = runs.map(({ found }) => found);
  expect(fromTagged).toEqual(fromUpright);
  expect(fromLying.weightsSha256).not.toBe(fromTagged.weightsSha256);
  expect(fromLying.bee).not.toBe(fromTagged.bee);
});

test("39. a red CMYK JPEG among RGB files is red", async () => {
  const red = sharp({ create: { width: 8, height: 8, channels: 3, background: "red" } });
  const jpeg = await red.toColourspace("cmyk").jpeg().toBuffer();
  expect((await sharp(jpeg).metadata()).space).toBe("cmyk");
  // Ink cannot make a screen's pure red.
  const levels = (await pixelsOf(jpeg, 1)).map((value) => Math.round(value / 128));
  expect(levels).toEqual([2, 0, 0]);
});

test("41. 16-bit grey among RGB files keeps its brightness in three channels", async () => {
  const png = grey(Uint16Array.of(0, 13107, 65535), 3, 1)
    .toColourspace("grey16")
    .png();
  const brightness = (await pixelsOf(await png.toBuffer(), [1, 3])).map((value) => value / 255);
  expect(brightness).toEqual([0, 0, 0, 0.2, 0.2, 0.2, 1, 1, 1]);
});
