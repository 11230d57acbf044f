import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { looksLikeImages } from "../../../src/data/images/index.js";
import { isMapped } from "../../../src/engine/mapped-file.js";
import { encodeNpy } from "../../../src/ndarray/files/npy.js";
import { range } from "../../../src/support/lists.js";
import { folderOf, readAll } from "./helpers.js";

function idx(shape, values) {
  const sizes = shape.flatMap((size) => [0, 0, 0, size]);
  return Buffer.from([0, 0, 8, shape.length, ...sizes, ...values]);
}

const npy = (dtype, shape, data) => encodeNpy({ dtype, shape, data });

/** Red counts the columns, green the rows, and blue is 9. */
function cifarRecord(...labels) {
  const red = range(1024).map((at) => at % 32);
  const green = range(1024).map((at) => at >> 5);
  return Buffer.from([...labels, ...red, ...green, ...Array(1024).fill(9)]);
}

const namesOf = (prefix, count) =>
  `${range(count)
    .map((at) => prefix + at)
    .join("\n")}\n\n`;

test("reads IDX, gzipped or not, with labels given or found beside it", async () => {
  const path = await folderOf({
    "t-images-idx3-ubyte.gz": gzipSync(idx([2, 1, 2], [1, 2, 3, 4])),
    "t-labels-idx1-ubyte": idx([2], [7, 0]),
    more: idx([1, 1, 2], [5, 6]),
    "more.txt": "cat\r\n",
  });
  const first = path("t-images-idx3-ubyte.gz");
  expect(await looksLikeImages(path("more"))).toBe(true);
  expect((await readAll({ path: first })).labels).toBeUndefined();
  expect((await readAll({ path: first }, { findLabels: true })).labels).toEqual(["7", "0"]);

  const labels = [path("t-labels-idx1-ubyte"), path("more.txt")];
  const both = await readAll({ path: [first, path("more")], labels }, { memoryLimit: 5 });
  expect(both.ids).toEqual([`${first}#0`, `${first}#1`, `${path("more")}#0`]);
  expect(both.labels).toEqual(["7", "0", "cat"]);
  expect([...both.pixels]).toEqual([1, 2, 3, 4, 5, 6]);
  expect(isMapped(both.pixels)).toBe(true);
  const fitted = await readAll({ path: first }, { image: { size: 1, channels: 3 } });
  expect([...fitted.pixels]).toEqual([2, 2, 2, 4, 4, 4]);
});

test("reads CIFAR-10 and CIFAR-100, with fine or coarse names", async () => {
  const path = await folderOf({
    "ten/data_batch_1.bin": Buffer.concat([cifarRecord(3), cifarRecord(0)]),
    "ten/data_batch_2.bin": cifarRecord(9),
    "ten/batches.meta.txt": namesOf("class", 10),
    "train.bin": cifarRecord(19, 99),
    "fine.txt": namesOf("fine", 100),
    "coarse.txt": namesOf("coarse", 20),
  });
  const ten = await readAll({ path: path("ten/data_batch_*.bin") });
  expect(ten.labels).toEqual(["class3", "class0", "class9"]);
  const expected = range(1024).flatMap((at) => [at % 32, at >> 5, 9]);
  expect(ten.images[1]).toEqual(expected);
  const hundred = (labels) => readAll({ path: path("train.bin"), labels: labels && path(labels) });
  expect(await hundred()).toMatchObject({ labels: ["99"], images: [expected] });
  expect((await hundred("fine.txt")).labels).toEqual(["fine99"]);
  expect((await hundred("coarse.txt")).labels).toEqual(["coarse19"]);
  await expect(hundred("ten/batches.meta.txt")).rejects.toThrow("image 0 has the class 99");
});

test("reads .npy of bytes and floats, with channels last or first, in either order", async () => {
  const values = Uint8Array.of(1, 2, 3, 4, 5, 6);
  const rowMajor = Buffer.from(npy("uint8", [3, 1, 2], values)).toString("latin1");
  const path = await folderOf({
    "last.npy": npy("uint8", [1, 1, 2, 3], values),
    "first.npy": npy("uint8", [1, 3, 1, 2], values),
    "fortran.npy": Buffer.from(rowMajor.replace("False", "True "), "latin1"),
    "floats.npy": npy("float32", [2, 1, 2], Float32Array.of(0, 0.2, 1, 0.5)),
    "labels.npy": npy("int64", [2, 1], BigInt64Array.of(4n, 10n)),
  });
  const pixelsOf = async (name) => [...(await readAll({ path: path(name) })).pixels];
  expect(await pixelsOf("last.npy")).toEqual([1, 2, 3, 4, 5, 6]);
  expect(await pixelsOf("first.npy")).toEqual([1, 3, 5, 2, 4, 6]);
  expect(await pixelsOf("fortran.npy")).toEqual([1, 4, 2, 5, 3, 6]);
  const floats = await readAll({ path: path("floats.npy"), labels: path("labels.npy") });
  expect([...floats.pixels]).toEqual([0, 51, 255, 128]);
  expect(floats.labels).toEqual(["4", "10"]);
});

test("refuses files that are cut, swapped or mismatched", async () => {
  const path = await folderOf({
    images: idx([2, 1, 1], [1, 2]),
    labels: idx([3], [0, 1, 2]),
    cut: idx([2, 2, 2], [1, 2]),
    none: idx([0, 2, 2], []),
    "cut.bin": cifarRecord(1).subarray(0, 3000),
    "large.npy": npy("float32", [1, 1, 1], Float32Array.of(255)),
    "flat.npy": npy("uint8", [2, 2], new Uint8Array(4)),
  });
  for (const [source, message] of [
    [{ path: path("images"), labels: path("labels") }, "it has 3 labels, and"],
    [{ path: path("images"), labels: path("flat.npy") }, "one label for each image"],
    [{ path: path("images"), labels: [path("labels"), path("cut")] }, "expected 1 file as labels"],
    [{ path: path("images"), pattern: "(a)" }, "pattern has no effect"],
    [{ path: path("labels") }, "found [3]"],
    [{ path: path("cut") }, "not a whole IDX file"],
    [{ path: path("none") }, "it holds 0 images"],
    [{ path: path("cut.bin") }, "not whole records"],
    [{ path: path("large.npy") }, "must lie from 0 to 1, and one is 255"],
    [{ path: path("flat.npy") }, "found [2, 2]"],
    [{ path: path("flat.npy"), format: "idx" }, "not an IDX file"],
  ]) {
    await expect(readAll(source)).rejects.toThrow(message);
  }
});
