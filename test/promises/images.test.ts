// The promises for the kinds of data that hold images. image-keys.test.ts tries their keys.

import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { engineInfo } from "../../src/engine/addon.js";
import { evaluate, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { dataKinds } from "../../src/tasks/kinds/index.js";
import { bytesOf, csv, refusal, workspace } from "../workflows/harness.js";
import { classFolders, picture, predictRecords, writeTree } from "../workflows/pictures.js";
import { cases } from "./cases.js";

const { path } = workspace();
afterEach(() => vi.unstubAllEnvs());

const pictures = Object.entries(await classFolders({ no: 20, yes: 20 }, 6));
const folderOf = (examples) => writeTree(path("images"), Object.fromEntries(examples));

const kinds = {
  images: { sourceOf: folderOf, label: "label", request: {}, settings: [] },
  imageTable: {
    sourceOf(examples) {
      const lines = examples.map(([name]) => `${name},${name.at(-5)}.5,${name.split("/")[0]}`);
      const table = ["table.csv", csv("file,size,y", lines)];
      return join(folderOf([...examples, table]), "table.csv");
    },
    label: "y",
    request: { target: "y" },
    settings: ["inputs={photo: {image: file}, rest: remaining}"],
  },
};

test("every kind of data without a file of its own has a case", () => {
  const elsewhere = ["table", "windows", "sequences", "text", "video", "scenes"];
  expect([...Object.keys(kinds), ...elsewhere].sort()).toEqual(
    dataKinds.map(({ name }) => name).sort(),
  );
});

describe.each(Object.entries(kinds))("%s", (_, { sourceOf, label, request: own, settings }) => {
  const source = sourceOf(pictures);
  let model = "";

  function trainOn(data, { set = [], ...request } = {}) {
    const shared = [
      "image.size=8",
      "augment=[flip, rotate, colorJitter]",
      "training={epochs: 2, batchSize: 8}",
      "data.split={test: 0.2, validation: 0.2}",
    ];
    const all = [...shared, ...settings, ...set];
    return train({ source: data, out: path("model.zip"), set: all, ...own, ...request });
  }

  /** By the image's file name. */
  async function predictionsFor(data) {
    const { records } = await predictRecords(model, data, { keep: [label] });
    return Object.fromEntries(records.map(({ path, ...row }) => [path.split("/").at(-1), row]));
  }

  beforeAll(async () => {
    ({ model } = await trainOn(source));
  });

  test("no skew: a prediction is the same alone and among others", async () => {
    const together = await predictionsFor(source);
    expect(Object.keys(together)).toHaveLength(pictures.length);
    for (const example of [pictures[0], pictures[27]]) {
      const name = example[0].split("/")[1];
      expect(await predictionsFor(sourceOf([example]))).toEqual({ [name]: together[name] });
    }
  });

  test("no skew: held-out images change neither the pipeline nor the weights", async () => {
    const few = [...pictures.slice(0, 3), ...pictures.slice(-3)];
    const set = ["data.split={test: 0.34, validation: 0.34}", "training.epochs=1"];
    const fittedOn = async (chosen) => {
      const saved = await loadModel((await trainOn(sourceOf(chosen), { set })).model);
      return JSON.stringify([saved.pipeline, saved.weightsSha256]);
    };
    const [original, odd] = [await fittedOn(few), await picture(99, 190)];
    let withoutEffect = 0;
    for (const [index, [name]] of few.entries()) {
      withoutEffect += (await fittedOn(few.with(index, [name, odd]))) === original ? 1 : 0;
    }
    expect(withoutEffect).toBe(4);
  });

  test("one truth: train, evaluate and predict agree", async () => {
    const set = ["data.split.test=0", `data.test.path=${source}`];
    const trained = await trainOn(source, { set });
    const { metrics } = await evaluate({ model: trained.model, data: source });
    expect(trained.metrics).toEqual(metrics);
    const { records } = await predictRecords(trained.model, source, { keep: [label] });
    const rows = records.map((row) => ({ ...row, y: row[label] }));
    const recomputed = cases.classification.metricsOf(rows);
    for (const name of ["accuracy", "logLoss", "auc", "auprc"]) {
      expect(metrics[name], name).toBeCloseTo(recomputed[name], 11);
    }
  });

  test("same bits: from another folder, on any threads and instruction set", async () => {
    for (const [index, isa] of engineInfo().availableIsas.entries()) {
      vi.stubEnv("LATHE_ISA", isa);
      const again = await trainOn(sourceOf(pictures), { threads: 1 + 2 * index });
      expect(bytesOf(again.model).equals(bytesOf(model)), isa).toBe(true);
    }
  });

  test("same bits: after an interrupt within an epoch and a resume", async () => {
    const out = path("model.zip");
    const controller = new AbortController();
    const interrupted = trainOn(source, {
      out,
      set: ["training.checkpoint.everySteps=2"],
      signal: controller.signal,
      onCheckpoint: () => controller.abort("enough"),
    });
    await expect(interrupted).rejects.toBe("enough");
    const changed = sourceOf(pictures.map(([name]) => [name, pictures[0][1]]));
    const { message } = await refusal(trainOn(changed, { out, resume: true }));
    expect(message).toContain("the data has changed");
    expect((await trainOn(source, { out, resume: true })).resumedAtStep).toBe(2);
    expect(bytesOf(out).equals(bytesOf(model))).toBe(true);
  });

  test("nothing lost in silence: each workflow refuses or reports a bad image", async () => {
    const data = sourceOf([...pictures, ["yes/bad_1.png", "text"]]);
    const workflows = [
      async (onBadRow) => {
        const { rows, warnings } = await trainOn(data, { set: [`data.onBadRow=${onBadRow}`] });
        return { ...rows, used: rows.train + rows.validation + rows.test, warnings };
      },
      async (onBadRow) => {
        const result = await evaluate({ model, data, onBadRow });
        return { ...result, used: result.rows };
      },
      async (onBadRow) => {
        const { rows, records, warnings } = await predictRecords(model, data, { onBadRow });
        return { ...rows, used: records.length, warnings };
      },
    ];
    for (const workflow of workflows) {
      expect((await refusal(workflow("fail"))).message).toContain("bad_1.png");
      const { used, rejected, warnings } = await workflow("skip");
      expect([used, rejected]).toEqual([pictures.length, 1]);
      expect(JSON.stringify(warnings)).toContain("bad_1.png");
    }
  });
});
