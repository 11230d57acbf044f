// The promises for sequences. sequence-keys.test.ts tries their keys.

import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { engineInfo } from "../../src/engine/addon.js";
import { evaluate, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { bytesOf, predictText, recordsOf, refusal, workspace } from "../workflows/harness.js";
import { LABELS, longTable, sampleSeries } from "../workflows/series.js";
import { cases } from "./cases.js";

const { path, write } = workspace();
afterEach(() => vi.unstubAllEnvs());

describe.each(Object.keys(LABELS))("%s", (name) => {
  const perStep = name.endsWith("Step");
  const { metricsOf } = name.startsWith("class") ? cases.classification : cases.regression;
  const series = sampleSeries(30, LABELS[name]);
  const fileOf = (chosen) => write("series.csv", longTable(chosen));
  const source = fileOf(series);
  let model = "";

  function trainOn(data, { set = [], ...request } = {}) {
    const shared = [
      "data.sequence={by: id, orderBy: t, static: [site], steps: [{lag: {columns: [a]}}]}",
      `data.sequence.labels.per=${perStep ? "step" : "series"}`,
      "data.split={test: 0.2, validation: 0.2}",
      "training={epochs: 3, batchSize: 4, optimizer: {adam: {learningRate: 0.05}}}",
    ];
    const out = path("model.zip");
    return train({ source: data, target: "y", out, set: [...shared, ...set], ...request });
  }

  const predictionsFor = async (chosen) =>
    recordsOf((await predictText(model, longTable(chosen), { keep: ["y"] })).text);

  beforeAll(async () => {
    ({ model } = await trainOn(source));
  });

  test("no skew: a prediction is the same alone, among others and from rows in any order", async () => {
    const together = await predictionsFor(series);
    expect(together).toHaveLength(perStep ? series.flat().length : series.length);
    for (const index of [0, 4, 29]) {
      const own = together.filter(({ id }) => id === `s${index}`);
      expect(await predictionsFor([series[index].toReversed()])).toEqual(own);
    }
  });

  test("one truth: train, evaluate and predict agree", async () => {
    const trained = await trainOn(source, {
      set: ["data.split.test=0", `data.test.path=${source}`],
    });
    const { metrics, rows } = await evaluate({ model: trained.model, data: source });
    expect(trained.metrics).toEqual(metrics);
    const { text } = await predictText(trained.model, longTable(series), { keep: ["y"] });
    const labelled = recordsOf(text).filter(({ y }) => y !== "");
    expect(rows).toBe(labelled.length);
    for (const [metric, value] of Object.entries(metricsOf(labelled))) {
      expect(Math.abs(metrics[metric] - value), metric).toBeLessThanOrEqual(1e-9 * Math.abs(value));
    }
  });

  // The kind of target plays no part in the rest.
  if (name.startsWith("number")) {
    return;
  }

  test("no skew: held-out series change neither the pipeline nor the weights", async () => {
    const set = ["data.split.byKey=true", "training.epochs=1"];
    const distort = (lines) =>
      lines.map((line) => line.replace(/(,[^,]*){3}(?=,[^,]*$)/, ",99.5,violet,moon"));
    const fittedWithDistorted = async (isDistorted) => {
      const changed = series.map((lines, index) => (isDistorted(index) ? distort(lines) : lines));
      const saved = await loadModel((await trainOn(fileOf(changed), { set })).model);
      return [saved.pipeline, saved.weightsSha256];
    };
    const original = await fittedWithDistorted(() => false);
    expect(await fittedWithDistorted((index) => index >= 18)).toEqual(original);
    expect((await fittedWithDistorted((index) => index === 17))[0]).not.toEqual(original[0]);
  });

  test("same bits: on any threads and instruction set, and after a resume", async () => {
    for (const [index, isa] of engineInfo().availableIsas.entries()) {
      vi.stubEnv("LATHE_ISA", isa);
      const again = await trainOn(fileOf(series), { threads: 1 + 2 * index });
      expect(bytesOf(again.model).equals(bytesOf(model)), isa).toBe(true);
    }
    vi.unstubAllEnvs();
    const out = path("model.zip");
    const controller = new AbortController();
    const interrupted = trainOn(source, {
      out,
      set: ["training.checkpoint.everySteps=2"],
      signal: controller.signal,
      onCheckpoint: () => controller.abort("enough"),
    });
    await expect(interrupted).rejects.toBe("enough");
    const changed = fileOf(series.with(3, series[3].slice(1)));
    const { message } = await refusal(trainOn(changed, { out, resume: true }));
    expect(message).toContain("the data has changed");
    expect((await trainOn(source, { out, resume: true })).resumedAtStep).toBe(2);
    expect(bytesOf(out).equals(bytesOf(model))).toBe(true);
  });

  test("nothing lost in silence: each workflow refuses or reports a bad step", async () => {
    const label = series[0][0].split(",").at(-1);
    const spoilt = [[`s0,77,4O,red,north,${label}`], ...series];
    const data = fileOf(spoilt);
    const workflows = [
      async (onBadRow) => {
        const { rows, warnings } = await trainOn(data, { set: [`data.onBadRow=${onBadRow}`] });
        expect(rows.train + rows.validation + rows.test).toBe(series.length);
        return { ...rows, warnings };
      },
      async (onBadRow) => {
        const result = await evaluate({ model, data, onBadRow });
        expect(result.metrics).toEqual((await evaluate({ model, data: source })).metrics);
        return result;
      },
      async (onBadRow) => {
        const request = { onBadRow, keep: ["y"] };
        const { rows, text, warnings } = await predictText(model, longTable(spoilt), request);
        expect(recordsOf(text)).toEqual(await predictionsFor(series));
        return { ...rows, warnings };
      },
    ];
    for (const workflow of workflows) {
      expect((await refusal(workflow("fail"))).at).toMatchObject({ line: 2, column: "a" });
      const { rejected, warnings } = await workflow("skip");
      expect(rejected).toBe(1);
      expect(JSON.stringify(warnings)).toMatch(/line 2, column.*4O/);
    }
  });
});
