// A network as a Lathe config, with generated data.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { itemAt } from "../../src/support/lists.js";
import { writeGeneratedImages } from "../generated-images.js";
import { writeGeneratedSeries } from "../generated-series.js";
import { writeGeneratedTable } from "../generated-table.js";
import { LEARNING_RATE, type Network } from "./networks.js";

export interface ExperimentFiles {
  readonly config: string;
  /** Where the data is, unless it is images. */
  readonly table: string;
  /** Where a model may go. */
  readonly model: string;
}

export function writeExperiment(folder: string, network: Network, rows: number): ExperimentFiles {
  const [config, table] = [join(folder, "experiment.json"), join(folder, "generated.csv")];
  const optimizer = { adam: { learningRate: LEARNING_RATE } };
  const experiment = {
    ...writeData(network, rows, { folder, table }),
    network: { layers: [...hiddenLayers(network), { output: { loss: "crossEntropy" } }] },
    training: { epochs: 1, batchSize: network.batchSize, optimizer },
  };
  writeFileSync(config, JSON.stringify(experiment));
  return { config, table, model: join(folder, "model.zip") };
}

function writeData(
  { kind, input, classes }: Network,
  rows: number,
  { folder, table }: { folder: string; table: string },
): object {
  const split = { validation: 0 };
  const labelled = { target: "label", task: "classification" };
  const features = itemAt(input, -1);
  if (kind === "mlp") {
    writeGeneratedTable(table, { rows, features, classes });
    return { data: { path: table, split }, ...labelled };
  }
  if (kind === "lstm") {
    writeGeneratedSeries(table, { count: rows, steps: itemAt(input, 0), features, classes });
    return { data: { path: table, sequence: { by: "id", orderBy: "step" }, split }, ...labelled };
  }
  const files = writeGeneratedImages(folder, [rows, ...input]);
  return { data: { format: "idx", ...files, split }, normalizer: "imageScale" };
}

function hiddenLayers({ kind, widths }: Network): object[] {
  switch (kind) {
    case "mlp":
      return widths.map(dense);
    case "lstm":
      return widths.map((units) => ({ lstm: { units, output: "last" } }));
    case "lenet": {
      const convolutions = widths
        .slice(0, -1)
        .flatMap((filters) => [
          { conv2d: { filters, kernel: 5, activation: "relu" } },
          { maxPool2d: { size: 2 } },
        ]);
      return [...convolutions, { flatten: {} }, dense(itemAt(widths, -1))];
    }
    case "resnet": {
      const stem = normalizedConvolution(
        itemAt(widths, 0),
        {},
        { activation: "relu", name: "block0" },
      );
      return [...stem, ...widths.flatMap(residualBlock), { globalAveragePool: {} }];
    }
  }
}

function dense(units: number): object {
  return { dense: { units, activation: "relu" } };
}

function normalizedConvolution(filters: number, convolution: object, norm: object): object[] {
  const conv2d = { filters, kernel: 3, padding: "same", bias: false, ...convolution };
  return [{ conv2d }, { batchNorm: norm }];
}

/** Each block but the first halves the image, and so projects its shortcut. */
function residualBlock(filters: number, index: number): object[] {
  const [source, branch, projected] = [`block${index}`, `branch${index}`, `shortcut${index}`];
  const isFirst = index === 0;
  const entry = { stride: isFirst ? 1 : 2, inputs: [source] };
  const projection = normalizedConvolution(filters, { ...entry, kernel: 1 }, { name: projected });
  return [
    ...normalizedConvolution(filters, entry, { activation: "relu" }),
    ...normalizedConvolution(filters, {}, { name: branch }),
    ...(isFirst ? [] : projection),
    { add: { inputs: [branch, isFirst ? source : projected] } },
    { activation: { function: "relu", name: `block${index + 1}` } },
  ];
}
