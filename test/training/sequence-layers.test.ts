import { expect, test } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { range } from "../../src/support/lists.js";
import { selectRows } from "../../src/training/examples.js";
import { trainingOptions } from "../../src/training/options.js";
import { trainNetwork } from "../../src/training/train.js";
import { seriesNetwork, waves } from "./series-examples.js";

test("convolution, pooling and attention learn, and their stored graph ignores the batch", async () => {
  const network = seriesNetwork([
    { conv1d: { filters: 8, kernel: 3, stride: 2, padding: "same" } },
    { batchNorm: { activation: "relu" } },
    { averagePool1d: { size: 3, stride: 1 } },
    { selfAttention: { heads: 2 } },
    { timeDistributed: { layers: [{ dense: { units: 4 } }, "batchNorm"] } },
    "globalAveragePool",
  ]);
  const train = waves(range(24).map((row) => 1 + ((row * 7) % 13)));
  const optimizer = { adam: { learningRate: 0.02 } };
  const options = trainingOptions.parse({ epochs: 30, batchSize: 24, optimizer });
  const { weights, history } = await trainNetwork({ network, options, seed: 1, train });
  expect(history.at(-1).loss).toBeLessThan(history[0].loss / 3);

  const all = waves([3, 200, 1, 64, 129, 9, 30]);
  const [one, three] = [1, 3].map(
    (threads) => new Predictor(network.graph, weights, { threads, batchSize: 2 }),
  );
  const alone = range(all.rows).flatMap((row) => {
    const { inputs, offsets } = selectRows(network, all, [row]);
    return [...one.predict(inputs, 1, offsets).y];
  });
  expect(alone.every(Number.isFinite)).toBe(true);
  expect([...three.predict(all.inputs, all.rows, all.offsets).y]).toEqual(alone);
});
