// Whole models through `exportModel`, against what `predict` writes.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DataLog } from "../../../src/data/log.js";
import { normalizers } from "../../../src/data/normalizers/index.js";
import { Pipeline } from "../../../src/data/pipeline.js";
import { loadModel } from "../../../src/model/zip.js";
import { packagePath } from "../../../src/support/package-root.js";
import { kindOfPipeline } from "../../../src/tasks/kinds/index.js";
import { exportModel } from "../../../src/workflows/export.js";
import { init } from "../../../src/workflows/init.js";
import { predict } from "../../../src/workflows/predict.js";
import { TEMPLATES } from "../../../src/workflows/templates.js";
import { train } from "../../../src/workflows/train.js";
import { read } from "../../data/helpers.js";
import { csv, linesOf, recordsOf, spread } from "../../workflows/harness.js";
import { type Case, files, nested, paddedLists } from "./case.js";
import { feedsOf, mixedTable } from "./table-cases.js";

const rowsIn = (data) => recordsOf(readFileSync(data, "utf8"));

const FEEDS = {
  async table({ stored }, data) {
    return feedsOf(await Pipeline.load(stored), await read(readFileSync(data)));
  },
  async images(pipeline, data) {
    const [[name, shape]] = Object.entries(pipeline.inputShapes);
    const { batches } = await pipeline.read({ path: data }, { target: false }, new DataLog());
    const images = [];
    for await (const { inputs, count } of batches) {
      images.push(...nested([...inputs[name]], [count, ...shape]));
    }
    return { [name]: images };
  },
  async imageTable(pipeline, data) {
    const columns = await FEEDS.table({ stored: pipeline.stored.table }, data);
    return { ...columns, ...(await FEEDS.images(pipeline, data)) };
  },
  text({ text, outline: { features } }, data) {
    const lists = rowsIn(data).map((row) => text.tokenizing.split(row[features[0]]));
    return { [features[0]]: paddedLists(lists, "") };
  },
  sequences({ stored, features }, data) {
    const series = new Map();
    for (const row of rowsIn(data)) {
      const key = row[stored.keyColumns[0]];
      series.set(key, [...(series.get(key) ?? []), row]);
    }
    const all = [...series.values()];
    const columns = features.sourceFields.map(({ name, type }) => {
      const cell = (row) => (type === "categorical" ? row[name] : row[name] || null);
      const lists = all.map((steps) => steps.map(cell));
      return [
        name,
        stored.statics.includes(name) ? lists.map(([first]) => first) : paddedLists(lists, "7"),
      ];
    });
    return { ...Object.fromEntries(columns), lengths: all.map(({ length }) => length) };
  },
};

/** By ONNX output, from the rows of `predict`. */
function expectedOf(rows, targets) {
  const names = Object.keys(rows.find(Boolean));
  const numbers = (columns) =>
    rows.flatMap((row) => columns.map((name) => row && Number(row[name])));
  if (names.includes("score")) {
    return { score: numbers(["score"]), anomaly: numbers(["anomaly"]) };
  }
  const expected = {};
  for (const { name, classes, labelSets } of targets) {
    const own = targets.length > 1 ? `[${name}]` : "";
    const predictions = rows.map((row) => row?.[`prediction${own}`]);
    const labels = labelSets?.labels ?? classes;
    if (labels === null) {
      const outputs = ["prediction", "lower", "upper"].map((output) => output + own);
      for (const output of outputs.filter((one) => names.includes(one))) {
        expected[output] = numbers([output]);
      }
      continue;
    }
    const applying = (list) =>
      labels.map((label) => Number(list.split(labelSets.separator).includes(label)));
    expected[`label${own}`] = labelSets ? predictions.flatMap(applying) : predictions;
    expected[`probabilities${own}`] = numbers(labels.map((label) => `probability${own}[${label}]`));
  }
  return expected;
}

async function jobsFor(request, data) {
  const [model, file, out] = ["model.zip", "model.onnx", "rows.csv"].map(files.path);
  await train({ ...request, out: model, threads: 1 });
  try {
    await exportModel({ model, format: "onnx", out: file });
  } catch (error) {
    await exportModel({ model, format: "onnx", out: file, networkOnly: true });
    return { refused: [`${error.message} ${error.hint}`] };
  }
  await predict({ model, data, out, verbatim: true });
  const saved = await loadModel(model);
  const kind = kindOfPipeline(saved.pipeline, model);
  const pipeline = await kind.openPipeline(saved.pipeline, model);
  const feeds = await FEEDS[kind.name](pipeline, data);
  let rows = rowsIn(out);
  if (pipeline.targetsPerStep) {
    const remaining = rows;
    rows = paddedLists(
      feeds.lengths.map((length) => remaining.splice(0, length)),
      undefined,
    ).flat();
  }
  return [{ file, feeds, expected: expectedOf(rows, pipeline.targets) }];
}

const REFUSED = {
  detection: /task detection.*--network-only/,
  forecast: /task forecast.*--network-only/,
  "language-model": /task languageModel.*--network-only/,
};

function fromTemplate(template, ...set): Case {
  return {
    title: ["the template", template, ...set].join(" "),
    refused: REFUSED[template],
    async prepare() {
      const directory = files.path(template);
      const { config } = await init({ directory, template });
      const [dataset] = TEMPLATES.find(({ name }) => name === template).datasets;
      const request = { source: config, set: ["training.epochs=3", ...set] };
      return jobsFor(request, join(directory, "data", dataset));
    },
  };
}

function onMixedTable(rows, target, ...set): Case {
  const request = () => ({
    source: files.write("train.csv", mixedTable(rows)),
    target,
    set: ["training.epochs=3", ...set],
  });
  return {
    title: [`the default model of ${target} in ${rows} rows`, ...set].join(" "),
    prepare: () => jobsFor(request(), files.write("later.csv", mixedTable(100, true))),
  };
}

const onSeriesOfOneLength: Case = {
  title: "a network for series of one length",
  prepare() {
    const lines = linesOf(
      120,
      (row) =>
        `s${100 + Math.floor(row / 4)},${row % 4},${spread(row, 37)},${Math.floor(row / 4) % 3}`,
    );
    const data = files.write("series.csv", csv("id,step,value,y", lines));
    const config = {
      data: { path: data, sequence: { by: "id", orderBy: "step" } },
      target: "y",
      network: { layers: ["flatten"] },
    };
    return jobsFor(
      { source: files.write("series.json", JSON.stringify(config)), set: ["training.epochs=1"] },
      data,
    );
  },
};

const onImagesInTable: Case = {
  title: "a table that names images",
  prepare() {
    const folder = packagePath("datasets", "shapes");
    const images = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
      name.endsWith(".png"),
    );
    const lines = images.map(
      (name, row) => `${join(folder, name)},${spread(row, 37)},${dirname(name)}`,
    );
    const data = files.write("images.csv", csv("photo,weight,y", lines));
    const config = {
      data: { path: data },
      inputs: { front: { image: "photo" }, facts: "remaining" },
      image: { size: 8 },
      target: "y",
      training: { epochs: 1 },
    };
    return jobsFor({ source: files.write("images.json", JSON.stringify(config)) }, data);
  },
};

/** Two have no network, and policy-cases.ts has the third. */
const LEFT_OUT = ["word-vectors", "clustering", "reinforcement"];
const CALIBRATIONS = ["temperature", "platt", "isotonic"].map((method) => `calibration=${method}`);

export const modelCases: Case[] = [
  ...TEMPLATES.filter(({ name }) => !LEFT_OUT.includes(name)).map(({ name }) => fromTemplate(name)),
  ...CALIBRATIONS.flatMap((calibration) => [
    fromTemplate("classification", calibration, "training.epochs=1"),
    fromTemplate("multi-label", calibration, "threshold=0.3"),
    onMixedTable(200, "y", calibration, "threshold=0.45", "positiveClass='0'"),
  ]),
  fromTemplate(
    "series-classification",
    "network.layers=[{gru: {units: 3, bidirectional: add, output: last}}]",
  ),
  onSeriesOfOneLength,
  onImagesInTable,
  onMixedTable(1500, "y"),
  ...normalizers.names.map((name) =>
    onMixedTable(200, "b", `normalizers.b=${name}`, "interval=0.8"),
  ),
];
