import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { profile, train } from "../../src/index.js";
import { chromeTrace } from "../../src/profiling/chrome-trace.js";
import { KERNEL_FLOPS } from "../../src/profiling/costs.js";
import { busyThreads } from "../../src/profiling/parallelism.js";
import { summarise } from "../../src/profiling/summary.js";
import { packagePath } from "../../src/support/package-root.js";
import { renderPlain } from "../../src/ui/plain-report.js";
import { view } from "../../src/ui/views/profile.js";
import { csv, linesOf, refusal, spread, workspace } from "../workflows/harness.js";

const { path, write } = workspace();

const lines = linesOf(20, (row) => `${spread(row, 37)},${spread(row, 53)},${"abc"[row % 3]}`);
const data = write("data.csv", csv("p,q,y", lines));
const source = write(
  "experiment.json",
  JSON.stringify({
    data: { path: data },
    target: "y",
    network: { layers: [{ dense: { units: 5, activation: "tanh" } }] },
    training: { epochs: 1, batchSize: 8, optimizer: "sgd" },
  }),
);
const { model } = await train({ source, out: path("model.zip") });
const quick = { warmup: 1, repeats: 3 };

test.each([8, 50])("counts a fused dense layer on a batch of %i", async (batchSize) => {
  const result = await profile({ source, batchSize, threads: 1, ...quick });
  expect(result).toMatchObject({ mode: "training", batchSize, threads: 1 });
  expect(result.instructions[0]).toMatchObject({
    phase: "forward",
    layer: "dense1",
    ops: ["matmul", "add", "tanh"],
    flops: batchSize * 5 * (2 * 2 + 2),
    bytesRead: 4 * (batchSize * 2 + 2 * 5 + 5),
    bytesWritten: 4 * batchSize * 5,
  });
  expect(result.phases.map(({ phase }) => phase)).toEqual(["forward", "backward", "update"]);
  const products = result.instructions.filter(({ kernel }) => kernel === "matmul");
  expect(products.map(({ phase, layer }) => `${phase} ${layer}`).sort()).toEqual([
    "backward dense1",
    "backward output",
    "backward output",
    "forward dense1",
    "forward output",
  ]);
  expect(result.total.flops).not.toBeNull();
});

test("a large batch is cut for 16 threads, however many were timed, and a small one is not", async () => {
  const small = await profile({ source, threads: 1, ...quick });
  expect(new Set(small.instructions.map(({ tasks }) => tasks))).toEqual(new Set([1]));
  expect(small.total.speedUp).toBe(1);

  const large = { source: model, batchSize: 200_000, warmup: 0, repeats: 1 };
  const onOne = await profile({ ...large, threads: 1 });
  const onSixteen = await profile({ ...large, threads: 16 });
  const { tasks, speedUp } = onOne.instructions[0];
  expect(tasks).toBeGreaterThanOrEqual(16);
  expect(speedUp).toBeCloseTo(tasks / Math.ceil(tasks / 16));
  expect(onSixteen.instructions[0].tasks).toBe(tasks);
  expect(onSixteen.total.speedUp).toBe(1);

  const text = renderPlain(view(onOne));
  expect(text).toContain(`at most ${onOne.total.speedUp.toFixed(1)}× as fast on 16 threads`);
  expect(text).toMatch(new RegExp(`matmul\\+add\\+tanh .* ${tasks}\n`));
});

test.each([
  [[], 1],
  [[5], 5],
  [[17], 8.5],
  [[32, 1], 11],
])("stages of %j tasks keep %d of 16 threads busy", (counts, busy) => {
  expect(busyThreads(Float64Array.from(counts), 16)).toBe(busy);
});

test("a model has a forward phase only, and its trace holds every repeat", async () => {
  const trace = path("trace.json");
  const result = await profile({ source: model, trace, ...quick });
  expect(result).toMatchObject({
    mode: "prediction",
    batchSize: 256,
    phases: [{ phase: "forward" }],
  });
  expect(result.layers.map(({ layer }) => layer)).toEqual(["dense1", "output"]);
  const { traceEvents } = JSON.parse(readFileSync(trace, "utf8"));
  expect(traceEvents).toHaveLength(3 * (result.instructions.length + 1));
  expect(renderPlain(view(result))).toMatch(/dense1 +matmul\+add\+tanh /);
});

test("every kernel of the engine has a row in the table of FLOP counts", () => {
  const catalogue = readFileSync(packagePath("native", "kernels", "catalogue.cpp"), "utf8");
  const kernels = [...catalogue.matchAll(/\{"(\w+)", &plan_/g)].map(([, name]) => name);
  expect([...Object.keys(KERNEL_FLOPS), "map"].sort()).toEqual(kernels.sort());
});

describe("given the times", () => {
  const facts = { kernel: "map", ops: ["add"], fusedLayers: [], bytesRead: 8, bytesWritten: 4 };
  const measurement = {
    instructions: [
      { ...facts, phase: "forward", layer: "a", flops: 4e9, speedUp: 1 },
      { ...facts, phase: "forward", layer: "a", flops: 2e9, speedUp: 4 },
      { ...facts, phase: "backward", layer: "a", flops: null, speedUp: 2 },
    ],
    repeats: [
      [1, 2, 1],
      [90, 2, 1],
      [1, 1, 1],
    ],
  };

  test("a layer is the sum of its instructions' medians", () => {
    expect(summarise(measurement).layers).toMatchObject([
      { phase: "forward", seconds: 3, share: 0.75, gigaflopsPerSecond: 2, bytesRead: 16 },
      { phase: "backward", seconds: 1, share: 0.25, gigaflopsPerSecond: null, bytesWritten: 4 },
    ]);
  });

  test("the speed-up of several instructions follows Amdahl's law", () => {
    const { total, phases } = summarise(measurement);
    expect(phases[0].speedUp).toBe(3 / (1 + 2 / 4));
    expect(total.speedUp).toBe(4 / (1 + 2 / 4 + 1 / 2));
  });

  test("the trace lays them end to end, in microseconds", () => {
    const { traceEvents } = JSON.parse(chromeTrace(measurement));
    expect(traceEvents.slice(4, 7)).toMatchObject([
      { name: "step", ph: "X", ts: 4e6, dur: 93e6 },
      { name: "a: add", cat: "forward", ts: 4e6, dur: 90e6 },
      { name: "a: add", cat: "forward", ts: 94e6, dur: 2e6 },
    ]);
  });
});

test.each([
  [{ source, batchSize: 0 }, "--batch-size cannot be 0"],
  [{ source, repeats: 0 }, "--repeats cannot be 0"],
  [{ source, warmup: 1.5 }, "--warmup cannot be 1.5"],
  [{ source, trace: "-" }, "standard output"],
  [{ source, trace: data }, "would replace a file"],
  [{ source: model, trace: model }, "would replace a file"],
  [{ source: model, seed: 3 }, "--seed has no effect"],
])("refusal %#", async (request, words) => {
  expect((await refusal(profile(request))).message).toContain(words);
});

test("an interrupted profile writes no trace", async () => {
  const trace = path("trace.json");
  const signal = AbortSignal.abort(new Error("stopped"));
  await expect(profile({ source: model, trace, signal })).rejects.toThrow("stopped");
  expect(existsSync(trace)).toBe(false);
});
