import { expect, test } from "vitest";
import { check, evaluate, inspect, train, transform } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { collector, csv, linesOf, predictText, recordsOf, refusal, workspace } from "./harness.js";
import { LABELS, longTable, sampleSeries } from "./series.js";

const { path, write } = workspace();

const series = sampleSeries(20, LABELS.classPerSeries);

function configFor(text, { sequence, split, ...keys } = {}) {
  const data = {
    path: write("series.csv", text),
    sequence: { by: "id", orderBy: "t", ...sequence },
    split,
  };
  return write(
    "config.json",
    JSON.stringify({ data, target: "y", training: { epochs: 1 }, ...keys }),
  );
}

const trainOn = (text, keys, request = {}) =>
  train({ source: configFor(text, keys), out: path("model.zip"), ...request });

async function transformed(source) {
  const output = collector();
  const { rows } = await transform({ source, stdout: output.stream });
  return { rows, lines: output.text().trim().split("\n") };
}

test("pitfall 35: rows in any order make series, and no window spans two", async () => {
  const text = csv("id,t,v", ["A,2,5", "B,1,9", "A,1,4", "A,10,6"]);
  const unlabelled = { target: undefined, training: undefined };
  const { lines } = await transformed(configFor(text, unlabelled));
  expect(lines).toEqual(["id,t,v", "A,1,4", "A,2,5", "A,10,6", "B,1,9"]);

  const sequence = { steps: [{ slidingWindow: { size: 2 } }] };
  const windows = await transformed(configFor(text, { ...unlabelled, sequence }));
  expect(windows.lines).toEqual(["id,window,t,v", "A,1,1,4", "A,1,2,5", "A,2,2,5", "A,2,10,6"]);
  expect(windows.rows).toMatchObject({ read: 4, written: 4, rejected: 1 });
});

test("transform scales the channels, and leaves the key and the order as written", async () => {
  const text = csv("id,t,v,y", ["7,2,5,a", "8,1,9,b", "7,1,1,a"]);
  const { lines } = await transformed(configFor(text, { normalizer: "minMax" }));
  expect(lines).toEqual(["id,t,v,y", "7,1,0,a", "7,2,0.5,a", "8,1,1,b"]);
});

test("pitfalls 36 and 37: padding shows in no statistic, layer or prediction", async () => {
  const [short, long] = [
    ["A,1,1,no", "A,2,2,no"],
    linesOf(5, (step) => `B,${step},${step + 3},yes`),
  ];
  const layers = [
    { conv1d: { filters: 3, kernel: 3, padding: "same" } },
    { lstm: { units: 4, name: "memory" } },
    { lastStep: { name: "last" } },
  ];
  const pooled = layers.toSpliced(1, 0, { averagePool1d: { size: 2, padding: "same" } });
  const fileOf = (...lines) => csv("id,t,v,y", lines.flat());
  for (const network of [{ layers: pooled }, { layers }]) {
    const { model } = await trainOn(fileOf(short, long), { network });
    const [feature] = (await loadModel(model)).pipeline.features.inputs[0].features;
    expect(feature.fill).toBe(4);
    const loud = long.map((line) => line.replace(/,\d,yes/, ",99,yes"));
    const rowsOf = async (text, layer) =>
      recordsOf((await predictText(model, text, { layer })).text);
    for (const layer of [undefined, "last", "memory"]) {
      const alone = await rowsOf(fileOf(short), layer);
      expect(alone).toHaveLength(layer === "memory" ? 2 : 1);
      for (const other of [long, loud]) {
        expect((await rowsOf(fileOf(other, short), layer)).slice(-alone.length)).toEqual(alone);
      }
    }
    if (network.layers === layers) {
      const steps = await rowsOf(fileOf(short, long), "memory");
      expect(steps.map(({ id, t }) => id + t).join()).toBe("A1,A2,B0,B1,B2,B3,B4");
      const [last] = await rowsOf(fileOf(short, long), "last");
      expect(last["last[3]"]).toBe(steps[1]["memory[3]"]);
    }
  }
});

test("a series with two labels is named, and is never taken for labels per step", async () => {
  const text = csv("id,t,v,y", ["A,1,1,no", "B,1,2,yes", "A,2,3,yes"]);
  const { message, hint, at } = await refusal(trainOn(text));
  expect(message).toContain('series "A" has two labels');
  expect(at.line).toBe(4);
  expect(hint).toContain("data.sequence.labels.per");
});

test("static columns are an input of their own, and the key and the order are features on request", async () => {
  const sequence = { static: ["site"] };
  const inputsOf = async (keys) => {
    const { inputs } = await check({ source: configFor(longTable(series), { sequence, ...keys }) });
    return inputs.map(({ name, features }) => `${name}: ${features.join(" ")}`);
  };
  expect(await inputsOf({})).toEqual([
    "input: a colour[blue] colour[green] colour[red]",
    "static: site[east] site[north] site[south] site[west]",
  ]);
  const inputs = {
    clock: ["t", "a"],
    hue: { columns: ["colour"], encoding: "index" },
    place: { columns: ["site"], encoding: "index" },
  };
  expect(await inputsOf({ inputs })).toEqual(["clock: t a", "hue: colour", "place: site"]);

  const { model } = await trainOn(longTable(series), { sequence, inputs });
  expect((await inspect({ model })).inputs).toHaveLength(3);
  const moved = series[0].map((line) => line.replace("s0", "s99").replace("north", "south"));
  const [here, there] = recordsOf((await predictText(model, longTable([series[0], moved]))).text);
  expect(there["probability[yes]"]).not.toBe(here["probability[yes]"]);
});

test("the windows of a series stay on one side, unless the split goes by time", async () => {
  const lines = ["A", "B"].flatMap((id, index) =>
    linesOf(11, (t) => `${id},${t},${100 * index + t}.5,${t % 2 ? "odd" : "even"}`),
  );
  const sequence = { labels: { per: "step" }, steps: [{ slidingWindow: { size: 2 } }] };
  const runWith = async (split) => {
    const keys = { sequence, split, normalizer: "minMax" };
    const { rows, evaluation, model } = await trainOn(csv("id,t,v,y", lines), keys);
    const [feature] = (await loadModel(model)).pipeline.features.inputs[0].features;
    return [rows.train, rows.test, evaluation.rows, feature.fill];
  };
  expect(await runWith({ test: 0.3, byKey: true })).toEqual([10, 10, 20, 5.5]);
  // The first held-out window of each series starts on a step that training has seen.
  expect(await runWith({ test: 0.3, time: "t" })).toEqual([14, 6, 10, 54]);
});

test("a model goes on with its own way of reading series", async () => {
  const sequence = { steps: [{ slidingWindow: { size: 2 } }] };
  const { model: from } = await trainOn(longTable(series), { sequence });
  const source = write("more.csv", longTable(series.slice(0, 5)));
  const { model, rows } = await train({ source, from, out: path("model.zip") });
  expect(rows.train).toBe(series.slice(0, 5).flat().length - 5);
  const [before, after] = [await loadModel(from), await loadModel(model)];
  expect(after.pipeline).toEqual(before.pipeline);
  expect(after.config.data.sequence).toEqual(before.config.data.sequence);
  expect(after.weightsSha256).not.toBe(before.weightsSha256);
  await trainOn(longTable(series), { sequence }, { from });
  const other = trainOn(longTable(series), { sequence: { orderBy: "a" } }, { from });
  expect((await refusal(other)).code).toBe("settled-by-model");
});

test("a network for one length names a series of another", async () => {
  const equal = series.map((lines) => lines.slice(0, 2));
  const { model } = await trainOn(longTable(equal), { network: { layers: ["flatten"] } });
  const data = write("later.csv", longTable([equal[0], series[1]]));
  const { message, at } = await refusal(evaluate({ model, data }));
  expect(message).toContain('series "s1" has 7 steps');
  expect(at.line).toBe(4);
  expect(await evaluate({ model, data, onBadRow: "skip" })).toMatchObject({ rows: 1, rejected: 1 });
});

test("a network for one length can label each step", async () => {
  const equal = sampleSeries(20, LABELS.classPerStep).map((lines) => lines.slice(0, 2));
  const layers = ["flatten", { dense: { units: 6 } }, { reshape: { shape: [2, 3] } }];
  const keys = { sequence: { labels: { per: "step" } }, network: { layers } };
  const { model } = await trainOn(longTable(equal), keys);
  const { text } = await predictText(model, longTable(equal.slice(0, 2)));
  expect(recordsOf(text).map(({ id, t }) => `${id} ${t}`)).toEqual([
    "s0 0",
    "s0 1",
    "s1 1",
    "s1 2",
  ]);
  const data = write("later.csv", longTable(equal.slice(0, 2)));
  expect((await evaluate({ model, data })).rows).toBe(4);
});
