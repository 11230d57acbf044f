// Files of data.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { parseVoc } from "../../../src/data/boxes/voc.js";
import { parseYolo } from "../../../src/data/boxes/yolo.js";
import { readIdxImages } from "../../../src/data/images/packed/idx.js";
import { DataLog } from "../../../src/data/log.js";
import { readTable } from "../../../src/data/readers/index.js";
import { addon } from "../../../src/engine/addon.js";
import { decodeNamed } from "../../../src/ndarray/files/codec.js";
import { nearestWords } from "../../../src/nlp/neighbours.js";
import { openVectors } from "../../../src/nlp/vector-files/open.js";
import { UserError } from "../../../src/support/errors.js";
import { packagePath } from "../../../src/support/package-root.js";
import { analyze } from "../../../src/workflows/analyze.js";
import { train as fitSeries } from "../../data/sequences/helpers.js";
import { mutateBytes, mutateEntry, mutateText, oneOf, parseJson } from "../mutations.js";
import { fixture, samplesOf } from "../target.js";

const bytesOrText = oneOf(mutateBytes, mutateText, mutateText);

function goldens(name, pattern) {
  const files = Object.entries(parseJson(fixture(name))).filter(([file]) => pattern.test(file));
  return Object.fromEntries(files.map(([file, base64]) => [file, Buffer.from(base64, "base64")]));
}

function fixtures(folder, pattern) {
  const names = readdirSync(packagePath(`test/fixtures/${folder}`)).sort();
  const chosen = names.filter((name) => pattern.test(name));
  return Object.fromEntries(chosen.map((name) => [name, fixture(`${folder}/${name}`)]));
}

function readArrays(file, bytes) {
  for (const { data, shape, strides, offset } of Object.values(decodeNamed(bytes, { file }, {}))) {
    const reaches = shape.map((size, axis) => (size - 1) * strides[axis]);
    const end = (limit) => reaches.reduce((place, reach) => place + limit(reach, 0), offset);
    const isWithin = end(Math.min) >= 0 && end(Math.max) < data.length;
    assert(shape.includes(0) || isWithin, "an array reaches beyond its memory");
  }
}

export function arrays() {
  const numpy = goldens("numpy-files.json", /^(fortran|u8|f2|version|types|bfloat|grid)|npz$/);
  const nd4j = goldens("nd4j-files.json", /^(FLOAT|HALF|permuted|shapeless|masked|named)/);
  const idx = [0, 0, 8, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 3, 1, 2, 3, 4, 5, 6];
  return [
    ...samplesOf({ ...numpy, ...nd4j }, mutateBytes, readArrays),
    ...samplesOf({ "entries.npz": numpy["stored.npz"] }, mutateEntry(), readArrays),
    ...samplesOf({ "images-ubyte": idx }, mutateBytes, (file, bytes) => readIdxImages(bytes, file)),
  ];
}

export function vectors() {
  const files = {
    ...fixtures("word-vectors", /^vectors/),
    "headless.txt": "the 0.5 -1 2\nof 1e-3 0 4\nB64:Y2F0 1 2 3\n",
  };
  return samplesOf(files, bytesOrText, async (file) => {
    const { vectors: read } = await openVectors(file);
    nearestWords(read, { positive: read.words.slice(0, 1) });
  });
}

export function tables() {
  const read = (source) => analyze({ source });
  return [
    ...samplesOf(fixtures("formats", /\.(csv|jsonl?|xml|svm)$/), bytesOrText, read),
    ...samplesOf(fixtures("formats", /\.xlsx$/), oneOf(mutateBytes, mutateEntry()), read),
    ...samplesOf(fixtures("formats", /^(nested|types|.*snappy)\.parquet$/), mutateBytes, read),
  ];
}

async function outcomeOf(path, onBadRow) {
  const log = new DataLog({ onBadRow });
  try {
    const { names, cells, lines } = await readTable({ path }, log);
    const columns = cells.map((column) => [...column]);
    return { names, columns, lines: [...lines], warnings: log.warnings() };
  } catch (error) {
    if (!(error instanceof UserError)) {
      throw error;
    }
    return { error };
  }
}

async function withoutScanner(work) {
  const { scanRows } = addon();
  addon().scanRows = () => undefined;
  try {
    return await work();
  } finally {
    addon().scanRows = scanRows;
  }
}

export function csv() {
  const files = {
    "penguins.csv": fixture("formats/penguins.csv"),
    "quoted.csv": 'id;note;x\r\n1;"a;""b""";1,5\r\n2;"two\r\nlines";-0\r\n3;猫;1e3\r\n4;;007',
    "plain.tsv": "a\tb\n1\t2.50\n-3\tNA\n.5\t9007199254740993\n",
  };
  return samplesOf(files, bytesOrText, async (file, bytes) => {
    const onBadRow = bytes.length % 2 === 0 ? "skip" : "fail";
    const outcome = await outcomeOf(file, onBadRow);
    assert.deepEqual(outcome, await withoutScanner(() => outcomeOf(file, onBadRow)));
    if (outcome.error !== undefined) {
      throw outcome.error;
    }
  });
}

export function series() {
  const head = "# A note\n@problemName p\n@dimensions 2\n@classLabel true a b\n";
  const files = {
    "plain.ts": `${head}@data\n1,?,3:4,5,6:a\n7:8,9:b\n`,
    "stamped.ts": `${head}@timeStamps true\n@data\n(0,1),(2,3):(0,4):a\n(1,7):(1,8),(5,9):b\n`,
    "numbers.ts": "@targetLabel true\n@seriesLength 2\n@data\n1,2:0.5\n3,4:1.5\n",
  };
  return samplesOf(files, bytesOrText, (path) => fitSeries({ path }, {}, { targets: ["y"] }));
}

const VOC = `<annotation><size><width>40</width><height>30</height></size>
<object><name>cat</name><difficult>0</difficult>
<bndbox><xmin>1</xmin><ymin>2</ymin><xmax>20</xmax><ymax>25</ymax></bndbox></object></annotation>`;

export function annotations() {
  const files = { "voc.xml": VOC, "yolo.txt": "0 0.5 0.5 0.2 0.3\n1 0.25 0.3 0.1 0.1\n" };
  return samplesOf(files, bytesOrText, (file, bytes) => {
    const parse = file.endsWith(".xml") ? parseVoc : parseYolo;
    const boxes = parse(bytes.toString(), file, { width: 40, height: 30 }, ["cat", "dog"]);
    assert.doesNotMatch(JSON.stringify(boxes), /:null/, "a box has an edge that is not finite");
  });
}
