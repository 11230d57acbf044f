import { compile } from "../../src/compiler/compile.js";
import { reinterpret } from "../../src/engine/dtype.js";
import { Session } from "../../src/engine/session.js";
import { evaluateDim } from "../../src/graph/dims.js";
import { fixedCount } from "../../src/graph/shape.js";
import { buildNetwork, networkOptions } from "../../src/nn/network.js";
import { LENGTHS } from "../../src/nn/trace.js";
import { gradients } from "../../src/ops/gradients.js";
import { placeholder } from "../../src/ops/leaves.js";

export const CLASSES = { kind: "classes", classes: ["a", "b", "c"] };

export function sequenceNetwork(layers, { input = {}, target = CLASSES, rowWeights = false } = {}) {
  return buildNetwork(networkOptions.parse({ layers }), {
    inputs: { input: { shape: [2], sequence: {}, ...input } },
    targets: { y: target },
    rowWeights,
  });
}

/** Values without a pattern, from −1 to 1. */
export const wave = (count, seed) =>
  Array.from({ length: count }, (_, at) => Math.sin(seed + at * at * 0.7));

/** Each series is a flat list, with `width` values a step. */
export const padded = (series, width, time, padding) =>
  series.flatMap((values) => [...values, ...new Array(time * width - values.length).fill(padding)]);

/** Compiles a trace, and gives a function from buffers to its prediction, loss, slopes and states. */
export function runner(network, training) {
  const { predictions, loss, parameters, stateUpdates } = network.trace(training);
  const learned = [...parameters].filter(([{ role }]) => role !== "state").map(([, at]) => at);
  const slopes = training ? gradients(loss, learned) : [];
  const results = [
    predictions.get("y"),
    loss,
    ...slopes,
    ...stateUpdates.map(({ value }) => value),
  ];
  const run = results.map((value, index) => ({
    target: placeholder(`result${index}`, value.shape),
    value,
  }));
  const arrays = new Map(
    [...parameters.keys()].map(({ name, shape, role }, seed) => {
      const values = Float32Array.from(wave(fixedCount(shape), seed + 1));
      return [name, role === "state" ? values.map(Math.abs) : values];
    }),
  );
  const session = new Session(compile({ run }, { batch: 4, time: 80 }), { arrays, threads: 1 });

  return (lengths, time, { input, labels = [], weights = [] }) => {
    const hasClasses = labels.every(Number.isInteger);
    const feeds = [
      [LENGTHS, "int32", lengths],
      ["input", "float32", input],
      ["labels:y", hasClasses ? "int32" : "float32", labels],
      ["rows:weight", "float32", weights],
    ];
    for (const [name, dtype, values] of feeds.filter(([name]) => session.has(name))) {
      reinterpret(session.memory(name), dtype).set(values);
    }
    const sizes = { batch: lengths.length, time };
    session.run("run", sizes);
    const [prediction, [total], ...rest] = results.map(({ shape }, index) => {
      const count = fixedCount(shape.map((dim) => evaluateDim(dim, sizes)));
      return [...reinterpret(session.memory(`result${index}`), "float32").subarray(0, count)];
    });
    return { prediction, loss: total, slopesAndStates: rest.flat() };
  };
}
