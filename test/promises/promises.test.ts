import { readdirSync, rmSync } from "node:fs";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { engineInfo } from "../../src/engine/addon.js";
import { evaluate, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { bytesOf, predictText, recordsOf, refusal, workspace } from "../workflows/harness.js";
import { cases } from "./cases.js";
import { embeddingCases } from "./embedding-cases.js";
import { OWN_SUITES, rowTasks } from "./own-suites.js";
import { textCases } from "./text-cases.js";

const { path, write } = workspace();
afterEach(() => vi.unstubAllEnvs());

const taskNames = rowTasks.map(({ name }) => name);

test("every task has a case or a suite of its own", () => {
  expect(Object.keys(cases)).toEqual(taskNames);
  expect(readdirSync(import.meta.dirname)).toEqual(
    expect.arrayContaining(Object.values(OWN_SUITES)),
  );
});

const allCases = { ...cases, ...textCases, ...embeddingCases };

describe.each(Object.entries(allCases))("%s", (caseName, given) => {
  const { task = caseName, kept = [] } = given;
  const { target, key, examples, fileOf, keyOf, distort, unreadable, largeNetwork, metricsOf } =
    given;
  const training = examples.slice(0, 1000);
  const ifNetwork = (settings) => (largeNetwork ? settings : []);
  // A task without metrics can hold nothing out.
  const [describeIfScored, testIfScored] = metricsOf ? [describe, test] : [() => {}, () => {}];
  let model = "";

  async function trainWith(chosen, { set = [], ...request } = {}) {
    const source = write("data.csv", fileOf(chosen));
    const ofNetworks = [
      `network=${JSON.stringify(largeNetwork)}`,
      "training.batchSize=256",
      "data.split={test: 0.1, validation: 0.1}",
    ];
    const settings = [...ifNetwork(ofNetworks), ...(given.settings ?? []), "training.epochs=2"];
    const out = path("model.zip");
    const result = await train({
      source,
      target,
      task,
      out,
      set: [...settings, ...set],
      ...request,
    });
    // Whatever follows has the zip alone.
    rmSync(source);
    return result;
  }

  async function predictionsFor(chosen, request = {}) {
    const { text } = await predictText(model, fileOf(chosen), {
      keep: [key, target ?? [], kept].flat(),
      ...request,
    });
    return recordsOf(text);
  }

  beforeAll(async () => {
    ({ model } = await trainWith(training));
  });

  describe("no skew", () => {
    test("an example's prediction is the same alone, among others and in any order", async () => {
      const together = await predictionsFor(examples);
      expect(together.map((row) => row[key])).toEqual(examples.map(keyOf));
      expect((await predictionsFor(examples.toReversed())).toReversed()).toEqual(together);
      for (const index of [0, 17, 1500, examples.length - 1]) {
        expect(await predictionsFor([examples[index]])).toEqual([together[index]]);
        const [, amongOdd] = await predictionsFor([distort(examples[1]), examples[index]]);
        expect(amongOdd).toEqual(together[index]);
      }
    });

    testIfScored("held-out examples change neither the pipeline nor the weights", async () => {
      // Width plays no part here.
      const narrow = JSON.stringify(largeNetwork)?.replace(/"units":\d+/g, '"units":6');
      const split = "data.split={test: 0.3, validation: 0.3}";
      const set = [split, "training.epochs=1", ...ifNetwork([`network=${narrow}`])];
      const few = examples.slice(0, 10);
      const fittedOn = async (chosen) => {
        const { pipeline, weightsSha256 } = await loadModel(
          (await trainWith(chosen, { set })).model,
        );
        return JSON.stringify([pipeline, weightsSha256]);
      };
      const original = await fittedOn(few);
      let withoutEffect = 0;
      for (const [index, example] of few.entries()) {
        withoutEffect += (await fittedOn(few.with(index, distort(example)))) === original ? 1 : 0;
      }
      expect(withoutEffect).toBe(6);
    });
  });

  describeIfScored("one truth", () => {
    test("evaluate equals the metrics recomputed from predict's output", async () => {
      const { metrics, rows } = await evaluate({ model, data: write("d.csv", fileOf(examples)) });
      const recomputed = metricsOf(await predictionsFor(examples));
      expect(rows).toBe(examples.length);
      expect(Object.keys(metrics)).toEqual(Object.keys(recomputed));
      for (const [name, value] of Object.entries(metrics)) {
        expect(value / recomputed[name], name).toBeCloseTo(1, 11);
      }
    });

    test("train reports what evaluate finds on the test examples", async () => {
      const data = write("test.csv", fileOf(examples.slice(1000)));
      const trained = await trainWith(training, {
        set: ["data.split.test=0", `data.test.path=${data}`],
      });
      expect(trained.metrics).toEqual((await evaluate({ model: trained.model, data })).metrics);
    });
  });

  describe("same bits", () => {
    async function bitsOf(chosen, { set, threads }) {
      const trained = await trainWith(chosen, { set, threads });
      const predictions = await predictionsFor(chosen, { threads });
      return { zip: bytesOf(trained.model).toString("base64"), predictions };
    }

    test("on 1, 2 and 7 threads", async () => {
      const zip = bytesOf(model).toString("base64");
      const predictions = await predictionsFor(training);
      for (const threads of [1, 2, 7]) {
        const found = await bitsOf(training, { threads });
        expect(found.zip === zip, `${threads} threads`).toBe(true);
        expect(found.predictions, `${threads} threads`).toEqual(predictions);
      }
    });

    test("on every instruction set", async () => {
      // Two steps of each size of batch are enough, and the portable set is slow.
      const few = training.slice(0, 100);
      const request = { threads: 2, set: ifNetwork(["training.batchSize=48"]) };
      const found = [];
      for (const isa of engineInfo().availableIsas) {
        vi.stubEnv("LATHE_ISA", isa);
        expect(engineInfo().isa).toBe(isa);
        found.push(await bitsOf(few, request));
        expect(found.at(-1).zip === found[0].zip, isa).toBe(true);
        expect(found.at(-1).predictions, isa).toEqual(found[0].predictions);
      }
    });

    test("after an interrupt within an epoch and a resume", async () => {
      const out = path("model.zip");
      const controller = new AbortController();
      const interrupted = trainWith(training, {
        out,
        set: ["training.checkpoint.everySteps=3"],
        signal: controller.signal,
        onCheckpoint: () => controller.abort("enough"),
      });
      await expect(interrupted).rejects.toBe("enough");
      expect((await trainWith(training, { out, resume: true })).resumedAtStep).toBe(3);
      expect(bytesOf(out).equals(bytesOf(model))).toBe(true);
    });

    test("but other weights from another seed", async () => {
      const { weightsSha256 } = await trainWith(training, { seed: 2 });
      expect(weightsSha256).not.toBe((await loadModel(model)).weightsSha256);
    });
  });

  describe("nothing lost in silence", () => {
    const mixed = [...examples.slice(0, 100), ...unreadable, ...examples.slice(100, 200)];
    const workflows = {
      async train(onBadRow) {
        const { rows, warnings } = await trainWith(mixed, { set: [`data.onBadRow=${onBadRow}`] });
        expect(rows.read).toBe(mixed.length);
        return {
          used: rows.train + rows.validation + rows.test,
          rejected: rows.rejected,
          warnings,
        };
      },
      async evaluate(onBadRow) {
        const result = await evaluate({ model, data: write("d.csv", fileOf(mixed)), onBadRow });
        return { ...result, used: result.rows };
      },
      async predict(onBadRow) {
        const { rows, text, warnings } = await predictText(model, fileOf(mixed), { onBadRow });
        expect(rows.read).toBe(mixed.length);
        return { used: recordsOf(text).length, rejected: rows.rejected, warnings };
      },
    };

    const names = Object.keys(workflows).filter((name) => metricsOf || name !== "evaluate");
    test.each(names)("%s refuses or reports each bad example", async (name) => {
      expect((await refusal(workflows[name]("fail"))).at.line).toBe(102);

      const { used, rejected, warnings } = await workflows[name]("skip");
      expect([used, rejected]).toEqual([200, unreadable.length]);
      const reported = warnings.map(({ message }) => message).join("\n");
      for (const index of unreadable.keys()) {
        expect(reported).toMatch(new RegExp(`line ${102 + index}\\b.*: \\w+`));
      }
    });
  });
});
