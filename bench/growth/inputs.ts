// Generated inputs whose size is a multiple of the usual one.

import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../src/support/lists.js";
import { writeGeneratedImages } from "../generated-images.js";
import { writeGeneratedSeries } from "../generated-series.js";
import { seededUniform, writeGeneratedTable } from "../generated-table.js";
import { writeCustomers, writeTable } from "../scale-table.js";

const VOCABULARY = 20_000;
const VECTOR_SIZE = 50;
const ONE_EPOCH = { epochs: 1, batchSize: 64 };

function denseLayers(...widths: number[]): object {
  return { layers: widths.map((units) => ({ dense: { units, activation: "relu" } })) };
}

/** Common words are far more common than rare ones, as in real text. */
function sentence(draw: () => number): string {
  return range(12)
    .map(() => `w${Math.floor(VOCABULARY ** draw())}`)
    .join(" ");
}

function writeVectors(path: string, words: number): void {
  const draw = seededUniform();
  const values = (): string[] => range(VECTOR_SIZE).map(() => draw().toFixed(4));
  writeFileSync(
    path,
    range(words)
      .map((word) => `w${word} ${values().join(" ")}\n`)
      .join(""),
  );
}

function writeData(folder: string, times: number): void {
  const at = (name: string): string => join(folder, name);
  writeCustomers(at("customers.csv"), 3e6 * times);
  writeGeneratedTable(at("points.csv"), { rows: 1000 * times, features: 10, classes: 3 });
  writeGeneratedTable(at("few.csv"), { rows: 100, features: 500, classes: 3 });
  writeGeneratedImages(folder, [2000 * times, 28, 28]);
  const series = { count: 500 * times, steps: 40, features: 3, classes: 2 };
  writeGeneratedSeries(at("series.csv"), series);
  writeTable(at("notes.csv"), 5e5 * times, "note,label", (row, draw) => {
    return `${sentence(draw)},${row % 2}\n`;
  });
  writeTable(at("corpus.txt"), 5e5 * times, "w1", (_, draw) => `${sentence(draw)}\n`);
  writeTable(at("sample.txt"), 1, "w1", (_, draw) => `${sentence(draw)}\n`);
  writeVectors(at("vectors.txt"), 10_000 * times);
}

function configsFor(times: number): Record<string, object> {
  const data = { path: "customers.csv", split: { validation: 0.1 } };
  const table = { data, target: "left", network: denseLayers(32), training: ONE_EPOCH };
  const sequence = { by: "id", orderBy: "step" };
  const recurrent = { layers: [{ lstm: { units: 16 } }, { lastStep: {} }] };
  const learningRate = { "training.optimizer.adam.learningRate": { log: [0.001, 0.1] } };
  return {
    table,
    search: { ...table, search: { trials: 2, space: learningRate } },
    etl: { data: { path: data.path }, transforms: [{ oneHot: ["country"] }] },
    sorted: {
      data: { path: data.path, prepare: [{ deduplicate: { by: ["id"] } }, { sort: ["balance"] }] },
    },
    wide: {
      ...table,
      data: { path: "few.csv" },
      target: "label",
      network: denseLayers(1000 * times),
    },
    images: {
      data: { format: "idx", path: "images.idx", labels: "labels.idx" },
      network: { layers: [{ flatten: {} }, { dense: { units: 32 } }] },
      training: ONE_EPOCH,
    },
    series: {
      data: { path: "series.csv", sequence },
      target: "label",
      network: recurrent,
      training: ONE_EPOCH,
    },
    forecast: {
      task: "forecast",
      data: { path: "series.csv", sequence },
      target: "x0",
      window: 8,
      training: ONE_EPOCH,
    },
    text: {
      data: { path: "notes.csv" },
      text: { column: "note" },
      target: "label",
      network: { layers: [{ embedding: { size: 16 } }, ...recurrent.layers] },
      training: ONE_EPOCH,
    },
    word2vec: { task: "word2vec", data: { path: "corpus.txt" }, training: { epochs: 1 } },
    language: {
      task: "languageModel",
      data: { path: "sample.txt" },
      text: { tokenizer: "characters", unit: "piece", pieceLength: 50 },
      training: ONE_EPOCH,
    },
    policy: { task: "reinforcement", environment: "cartPole", training: { steps: 10_000 * times } },
  };
}

export function writeInputs(folder: string, times: number): void {
  writeData(folder, times);
  for (const [name, config] of Object.entries(configsFor(times))) {
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(config));
  }
}

/** Fills the folder `runs` with copies of the first run that was recorded. */
export function copyRuns(folder: string, count: number): void {
  for (const index of range(count)) {
    const copy = join(folder, "runs", String(index + 1));
    cpSync(join(folder, ".lathe", "runs", "1"), copy, { recursive: true });
  }
}
