import { describe, expect, test } from "vitest";
import { ConfigError, LatheError, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { tasks } from "../../src/tasks/index.js";
import { csv, linesOf, refusal, workspace } from "../workflows/harness.js";
import { anomalyTrials } from "./autoencoder-trials.js";
import { cases } from "./cases.js";
import { configKeys } from "./config-keys.js";
import { decisionTrials } from "./decision-trials.js";
import { formatTrials } from "./format-trials.js";
import { isTriedFor } from "./keys-by-task.js";
import { networkTrials } from "./layer-trials.js";
import { learningTrials } from "./learning-trials.js";
import { messTrials } from "./mess-trials.js";
import { rowTasks } from "./own-suites.js";
import { splitAndScalingTrials } from "./split-trials.js";

const { path, write } = workspace();

const BASE = {
  data: { split: { validation: 0.2 } },
  network: { layers: [{ dense: { units: 4 } }, { dropout: { rate: 0.1 } }, "output"] },
  training: { epochs: 4, batchSize: 16 },
};

/** Tables whose first column reads differently under some key. */
const twoColumns = (cell, separator = ",") =>
  csv(
    `x${separator}y`,
    linesOf(40, (row) => `${cell(row)}${separator}${row % 2}`),
  );
const fileFlag = (name, content) => `data.path=${write(name, content)}`;

const squashing = (op) =>
  write(
    "plugin.js",
    `export default ({ ops }) => ({ layers: { squash: { build: ({ input }) => ops.${op}(input) } } });`,
  );

function readerTrials(format, separator) {
  const key = `data.format.${format}`;
  const plain = twoColumns((row) => row % 7, separator);
  const accented = twoColumns((row) => ["é", "e"][row % 2], separator);
  const plainFile = fileFlag(`d.${format}`, plain);
  return {
    [`${key}.encoding`]: [`${key}.encoding=utf-16le`, fileFlag(`d.${format}`, accented)],
    [`${key}.header`]: [`${key}.header=false`, plainFile],
    [`${key}.columns`]: [`${key}.columns=[y, x]`, plainFile],
  };
}

/** For each key: a change to it, and then the settings that both sides of the trial share. */
function trialsFor(task) {
  const { examples, fileOf, unreadable } = cases[task];
  const others = write("others.csv", fileOf(examples.slice(100, 200)));
  const withBadRows = fileFlag("d.csv", fileOf([...examples.slice(0, 100), ...unreadable]));
  const grouped = twoColumns((row) => ["1.500", "2.250", "700"][row % 3]);
  const commas = twoColumns((row) => ["1,500", "2,250", "700"][row % 3], ";");
  const withGaps = twoColumns((row) => (row === 3 ? "" : row % 7));
  const output = "network.layers.2.output";
  const scaledInput = ["inputs.all={columns: remaining, normalizer: minMax}"];
  const stopping = ["training.epochs=30", "training.earlyStopping={patience: 2, minDelta: 100}"];
  return {
    name: ["name=other"],
    task: [`task=${tasks.names.find((name) => name !== task)}`],
    seed: ["seed=2"],
    require: ["require=[logLoss<9]"],
    preset: ["preset=fast", "network=null"],
    pipeline: [`pipeline=${write("pipeline.yaml", "{ pipelineVersion: 1, normalizer: minMax }")}`],
    plugins: [
      `plugins=[${squashing("sin")}]`,
      `plugins=[${squashing("tanh")}]`,
      "network.layers.1=squash",
    ],
    target: ["target=colour"],
    positiveClass: ["positiveClass=no"],
    window: ["window=5"],
    horizon: ["horizon=2"],
    calendar: ["calendar=[year]"],
    relative: ["relative=false"],
    "perTarget.*.task": ["perTarget.z.task=classification"],
    "perTarget.*.positiveClass": ["perTarget.y.positiveClass=no"],
    "inputs.*.columns": ["inputs.all.columns=[a]", "inputs.all.columns=[a, b]"],
    "inputs.*.encoding": ["inputs.all.encoding=index", "inputs.all.columns=[colour]"],
    "inputs.*.normalizer.minMax.min": ["inputs.all.normalizer.minMax.min=-1", ...scaledInput],
    "inputs.*.normalizer.minMax.max": ["inputs.all.normalizer.minMax.max=2", ...scaledInput],
    "data.weights": ["data.weights=a", "inputs.all=[b, colour]"],
    normalizer: ["normalizer=minMax"],
    "data.path": [`data.path=${others}`],
    "data.format.csv.separator": ["data.format.csv.separator=;"],
    ...readerTrials("csv", ","),
    ...readerTrials("tsv", "\t"),
    "data.prepare": ['data.prepare=[{filter: "a > 0.2"}]'],
    "data.split.test": ["data.split.test=0.1"],
    "data.split.validation": ["data.split.validation=0.3"],
    "data.test.path": [`data.test.path=${others}`],
    "data.test.format": ["data.test.format=tsv", `data.test.path=${others}`],
    "data.onBadRow": ["data.onBadRow=skip", withBadRows],
    "schema.*.type": ["schema.a=categorical"],
    "schema.*.states": ["schema.colour={type: categorical, states: [red, green, blue]}"],
    "schema.*.missing": ["schema.colour={type: categorical, missing: [red]}"],
    "schema.*.nullable": ["schema.x={type: double, nullable: false}", fileFlag("d.csv", withGaps)],
    "schema.*.decimal": ['schema.x={type: double, decimal: ","}', fileFlag("d.csv", commas)],
    "schema.*.thousands": ['schema.x={type: double, thousands: "."}', fileFlag("d.csv", grouped)],
    transforms: ["transforms[0].removeColumns=[a]"],
    ...formatTrials(fileFlag, path("parts")),
    ...anomalyTrials(task),
    ...decisionTrials,
    ...networkTrials,
    ...messTrials(fileFlag),
    ...splitAndScalingTrials,
    ...learningTrials({
      classes: [
        "task=classification",
        fileFlag(
          "d.csv",
          twoColumns((row) => row % 7),
        ),
      ],
      counts: [
        "task=regression",
        fileFlag(
          "d.csv",
          csv(
            "x,y",
            linesOf(40, (row) => `${row},${20 + (row % 3)}`),
          ),
        ),
      ],
    }),
    "network.layers.*.output.classWeights": [`${output}.classWeights.no=3`],
    "network.layers.*.output.initializer": [`${output}.initializer=heNormal`],
    "training.epochs": ["training.epochs=5"],
    "training.batchSize": ["training.batchSize=8"],
    "training.timeLimit": ["training.timeLimit=1e-9"],
    "training.targetLoss": ["training.targetLoss=1e9"],
    "training.saveUpdater": ["training.saveUpdater=true"],
    "training.checkpoint.enabled": ["training.checkpoint.enabled=false"],
    "training.checkpoint.everySeconds": ["training.checkpoint.everySeconds=1e-9"],
    "training.checkpoint.everyEpochs": ["training.checkpoint.everyEpochs=2"],
    "training.checkpoint.everySteps": ["training.checkpoint.everySteps=7"],
    "training.truncate": ["training.truncate=2"],
    "training.shuffle": ["training.shuffle=false"],
    "training.earlyStopping.patience": ["training.earlyStopping.patience=5", ...stopping],
    "training.earlyStopping.minDelta": ["training.earlyStopping.minDelta=0", ...stopping],
  };
}

describe.each(rowTasks)("no dead key in $name", (task) => {
  const { target, examples, fileOf } = cases[task.name];
  const trials = trialsFor(task.name);
  const data = { ...BASE.data, path: write("data.csv", fileOf(examples.slice(0, 100))) };
  const areSeveral = Array.isArray(target);
  const named = { layers: BASE.network.layers.with(-1, { output: { target: "y" } }) };
  const network = areSeveral ? named : BASE.network;
  const base = { ...BASE, task: task.name, target, data, network };
  const source = write("base.json", JSON.stringify(base));
  const tried = Object.keys(trials).filter((key) => isTriedFor(task.name, key));
  const trainWith = (set, request) => train({ source, set, out: path("model.zip"), ...request });

  /** What a user gets. The stored config does not count: it repeats any key, dead or not. */
  async function outcomeOf(set) {
    try {
      const checkpoints = [];
      const result = await trainWith(set, { onCheckpoint: ({ step }) => checkpoints.push(step) });
      const { name, weightsSha256, epochs, rows, evaluation, requirements } = result;
      const entries = Object.keys((await loadModel(result.model)).manifest.entries);
      return { name, weightsSha256, epochs, rows, evaluation, requirements, checkpoints, entries };
    } catch (error) {
      expect(error).toBeInstanceOf(LatheError);
      // A trial with a slip in it must not pass as a refusal.
      expect(error.code).not.toMatch(/^(unknown-key|missing-key|bad-|config-)/);
      return { refused: error.code };
    }
  }

  const baselines = new Map();
  function baselineOf(set) {
    const id = JSON.stringify(set);
    baselines.set(id, baselines.get(id) ?? outcomeOf(set));
    return baselines.get(id);
  }

  test("every key of the schema has a trial", async () => {
    expect(Object.keys(trials).sort()).toEqual((await configKeys(task)).sort());
  });

  test.each(tried)("%s has an effect or is refused", async (key) => {
    const [change, ...shared] = trials[key];
    const outcomes = [await baselineOf(shared), await outcomeOf([...shared, change])];
    expect(outcomes[1]).not.toEqual(outcomes[0]);
    expect(outcomes.some(({ refused }) => refused === undefined)).toBe(true);
  });

  test.each([
    [["schema.absent=double"]],
    [["transforms[0].removeColumns=[absent]"]],
    [["network.layers.2.output.classWeights.absent=2"]],
    [["positiveClass=absent"]],
    [["data.test.path=test.csv", "data.split.test=0.1"]],
    [["data.split.validation=0", "training.earlyStopping.patience=3"]],
    [["training.epohcs=3"]],
    [["training.biasOptimizer=adamW"]],
  ])("%j is refused, naming the flag", async (set) => {
    const error = await refusal(trainWith(set));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.at.file).toBe(`--set ${set.at(-1)}`);
  });
});
