import { expect, test } from "vitest";
import { layerOutput, Predictor } from "../../src/compiler/predictor.js";
import { measure } from "../../src/profiling/measure.js";
import { predictionSubject, trainingSubject } from "../../src/profiling/subject.js";
import { range } from "../../src/support/lists.js";
import { CheckpointFolder } from "../../src/training/checkpoint-folder.js";
import { selectRows } from "../../src/training/examples.js";
import { trainingOptions } from "../../src/training/options.js";
import { estimateMemory, trainNetwork } from "../../src/training/train.js";
import { train as trainFile } from "../../src/workflows/train.js";
import { workspace } from "../workflows/harness.js";
import { FEATURES, firstWeights, seriesNetwork, waves } from "./series-examples.js";

const { path, write } = workspace();
const network = seriesNetwork([{ lstm: { units: 5 } }, { gru: { units: 3, output: "last" } }]);
const train = waves(range(23).map((row) => 1 + ((row * 7) % 37)));
const options = (given) => trainingOptions.parse({ epochs: 2, batchSize: 4, ...given });

function meanLoss(weights, { inputs, rows, offsets, targets }) {
  const { y } = new Predictor(network.graph, weights).predict(inputs, rows, offsets);
  const losses = range(rows).map((row) => -Math.log(y[2 * row + targets.y[row]]));
  return losses.reduce((total, loss) => total + loss) / rows;
}

test("losses are means over the series, with longer ones in validation", async () => {
  const validation = waves([90, 2, 5, 1, 44]);
  const still = options({ epochs: 1, optimizer: { sgd: { learningRate: 1e-20 } } });
  const request = { network, options: still, seed: 1, train, validation };
  const { history, weights, samples } = await trainNetwork(request);
  expect(history[0].loss).toBeCloseTo(meanLoss(weights, train), 6);
  expect(history[0].validationLoss).toBeCloseTo(meanLoss(weights, validation), 6);
  expect(samples).toBe(23);
});

test.each([
  ["whole series", undefined],
  ["pieces", 5],
])(
  "training on %s gives the same bits after a resume, on other threads",
  async (name, truncate) => {
    const layers = [{ lstm: { units: 4 } }, { dropout: { rate: 0.2 } }, { gru: { units: 3 } }];
    const examples = waves([12, 30, 3, 17, 25, 6, 14, 22, 11, 9, 28], true);
    const request = {
      network: seriesNetwork(layers, { perStep: true }),
      options: options({ truncate, epochs: 3, checkpoint: { everySteps: 1 } }),
      seed: 1,
      train: examples,
      validation: waves([40, 2], true),
    };
    const uninterrupted = await trainNetwork({ ...request, threads: 1 });
    const identity = { dataFingerprint: "", baseModel: null, config: {} };
    const checkpoints = new CheckpointFolder(path(name), identity);
    // Within the second epoch's first batch, if that is cut into pieces.
    const stopAt = uninterrupted.steps / 3 + 1;
    const onCheckpoint = ({ step }, control) => step === stopAt && control.stop();
    await trainNetwork({ ...request, checkpoints, onCheckpoint });
    const { state } = await checkpoints.load();
    expect(state.ledger.step).toBe(stopAt);
    const { weights, history, samples } = await trainNetwork({
      ...request,
      resumed: state,
      threads: 3,
    });
    expect(weights).toEqual(uninterrupted.weights);
    expect(history).toEqual(uninterrupted.history);
    expect(samples).toBe(33);
  },
);

test("a series gives the same bits alone and among others, whatever their lengths", () => {
  const settings = { layers: ["lstm1"], batchSize: 3 };
  const predictor = new Predictor(network.graph, firstWeights(network), settings);
  const all = waves([3, 700, 1, 64, 65, 9, 30, 2]);
  const together = predictor.predict(all.inputs, all.rows, all.offsets);
  const alone = range(all.rows).map((row) => {
    const { inputs, offsets } = selectRows(network, all, [row]);
    return predictor.predict(inputs, 1, offsets);
  });
  expect(together[layerOutput("lstm1")]).toHaveLength(all.offsets.at(-1) * 5);
  for (const name of ["y", layerOutput("lstm1")]) {
    expect([...together[name]]).toEqual(alone.flatMap((outputs) => [...outputs[name]]));
  }
  expect(() => predictor.predict(all.inputs, all.rows)).toThrow("9 offsets");
});

test("a network for one length trains on series, and refuses unequal ones", async () => {
  const fixed = seriesNetwork([{ lstm: { units: 3 } }, { flatten: {} }], { equalLength: 4 });
  const request = { network: fixed, options: options(), seed: 1, train: waves([4, 4, 4]) };
  const { weights, history } = await trainNetwork(request);
  expect(history[1].loss).toBeLessThan(history[0].loss);
  const { inputs, offsets } = waves([3, 5]);
  const predictor = new Predictor(fixed.graph, weights);
  expect(() => predictor.predict(inputs, 2, offsets)).toThrow("3 and 5 steps");
});

test("the doctor names the series, the step and the column of a bad value", async () => {
  const spoilt = waves([5, 9, 2, 7, 30, 4]);
  spoilt.inputs.input[(spoilt.offsets[3] + 6) * FEATURES + 1] = Number.NaN;
  const locate = ({ row, step, feature }) => ({
    file: `series${row}.csv`,
    line: step,
    column: `c${feature}`,
    value: "NaN",
  });
  const failure = await trainNetwork({
    network,
    options: options(),
    seed: 1,
    train: spoilt,
    locate,
  })
    .then(() => undefined)
    .catch((error) => error);
  expect(`${failure.message} ${failure.hint}`).toContain('series3.csv, line 6, column "c1"');
});

test("a huge value in a table of steps is named by its line and column", async () => {
  const lines = range(60).map(
    (row) => `${row % 10},${row % 3},${row === 37 ? 1e30 : row},${row % 2}`,
  );
  const source = write("steps.csv", ["id,a,b,y", ...lines].join("\n"));
  const set = [
    "data.sequence={by: id}",
    "normalizer=none",
    "network.layers=[{dense: {units: 4}}, lastStep]",
  ];
  const failure = await trainFile({
    source,
    target: "y",
    set: [...set, "data.split.test=0"],
    out: path("model.zip"),
  }).catch((error) => error);
  expect(`${failure.message} ${failure.hint}`).toContain('line 39, column "b"');
});

test("memory grows with the longest series, and a profile runs at a batch's length", async () => {
  const bytes = (longest) => estimateMemory(network, options(), longest).workingBytes;
  expect(bytes(10_000)).toBeGreaterThan(50 * bytes(100));
  const flops = async (subject) => {
    const { instructions } = await measure(subject, { warmup: 0, repeats: 1, threads: 1 });
    return instructions.find(({ kernel }) => kernel === "recurrent").flops;
  };
  const setup = { network, options: options(), seed: 1 };
  const short = await flops(await trainingSubject(setup, waves([8, 3]), { batchSize: 4 }));
  const saved = { graph: network.graph, weights: firstWeights(network) };
  expect(await flops(predictionSubject(saved, { batchSize: 4 }))).toBe((short * 64) / 8);
});
