import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { engineInfo } from "../../src/engine/addon.js";
import { ConfigError, check, evaluate, LatheError, train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { forecast } from "../../src/tasks/forecast/index.js";
import { windows } from "../../src/tasks/forecast/kind.js";
import {
  bytesOf,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  spread,
  workspace,
} from "../workflows/harness.js";
import { configKeys } from "./config-keys.js";

const { path, write } = workspace();
afterEach(() => vi.unstubAllEnvs());

const [DAYS, WINDOW, HORIZON] = [100, 6, 2];
const dateOf = (day) => new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10);
const steps = ["a", "b"].flatMap((shop, index) =>
  linesOf(DAYS, (day) => {
    const sales = 100 * index + day + 10 * Math.sin(day) + spread(day, 37);
    return { shop, day, date: dateOf(day), price: spread(day + index, 53), sales };
  }),
);
const lineOf = ({ shop, date, price, sales }) => `${shop},${date},${price},${sales}`;
const fileOf = (chosen) => csv("shop,date,price,sales", chosen.map(lineOf));
const distorted = (isChosen) =>
  steps.map((step) => (isChosen(step) ? { ...step, price: 50, sales: -step.sales } : step));

const source = write(
  "base.json",
  JSON.stringify({
    task: "forecast",
    data: { sequence: { by: "shop" }, split: { test: 0.2, validation: 0.1 } },
    target: "sales",
    window: WINDOW,
    horizon: HORIZON,
    network: { layers: [{ gru: { units: 8 } }, "flatten", { dropout: { rate: 0.1 } }] },
    training: { epochs: 2, batchSize: 16 },
  }),
);
const trainWith = (chosen, request = {}) =>
  train({ source, data: write("d.csv", fileOf(chosen)), out: path("model.zip"), ...request });

let trained = {};
let model = "";
const predictionsFor = async (chosen, request = {}) =>
  recordsOf((await predictText(model, fileOf(chosen), request)).text);

beforeAll(async () => {
  trained = await trainWith(steps);
  model = trained.model;
});

describe("no skew", () => {
  test("a forecast depends on its window alone, whatever the order of the rows", async () => {
    const rolling = await predictionsFor(steps, { rolling: true });
    const ofShopB = (rows) => rows.filter(({ shop }) => shop === "b");
    const reversed = await predictionsFor(steps.toReversed(), { rolling: true });
    expect(ofShopB(reversed)).toEqual(ofShopB(rolling));

    const alone = await predictionsFor(ofShopB(steps).slice(40 - WINDOW, 40));
    const first = 2 * (40 - WINDOW);
    expect(alone.map(({ date }) => date)).toEqual([dateOf(40), dateOf(41)]);
    expect(ofShopB(rolling).slice(first, first + HORIZON)).toMatchObject(alone);
  });

  test("held-out time changes neither the pipeline nor the weights", async () => {
    const fittedOn = async (chosen) => {
      const { pipeline, weightsSha256 } = await loadModel((await trainWith(chosen)).model);
      return { pipeline, weightsSha256 };
    };
    const original = await fittedOn(steps);
    expect(await fittedOn(distorted(({ day }) => day >= 70))).toEqual(original);
    const changed = await fittedOn(distorted(({ day }) => day === 69));
    expect(changed.weightsSha256).not.toBe(original.weightsSha256);
  });
});

describe("one truth", () => {
  function metricsOf(rows) {
    const mean = (term) => rows.reduce((total, row) => total + term(row), 0) / rows.length;
    const squared = (column) => mean((row) => (row[column] - row.sales) ** 2);
    const absolute = (column) => mean((row) => Math.abs(row[column] - row.sales));
    const centre = mean((row) => Number(row.sales));
    const mse = squared("prediction");
    return {
      mse,
      rmse: Math.sqrt(mse),
      mae: absolute("prediction"),
      r2: 1 - mse / mean((row) => (row.sales - centre) ** 2),
      baselineRmse: Math.sqrt(squared("baseline")),
      baselineMae: absolute("baseline"),
      skill: 1 - Math.sqrt(mse / squared("baseline")),
    };
  }
  const near = (metrics) =>
    Object.fromEntries(
      Object.entries(metrics).map(([name, value]) => [name, expect.closeTo(value, 9)]),
    );

  test("evaluate equals the metrics recomputed from predict --rolling", async () => {
    const result = await evaluate({ model, data: write("d.csv", fileOf(steps)) });
    const rows = await predictionsFor(steps, { rolling: true, keep: ["sales"] });
    expect([result.rows, rows.length]).toEqual(Array(2).fill(2 * HORIZON * (DAYS - 7)));
    expect(result.metrics).toEqual(near(metricsOf(rows)));
    expect(result.perStep).toEqual(
      [1, 2].map((stepsAhead) => {
        const own = rows.filter((row) => row.stepsAhead === String(stepsAhead));
        return { stepsAhead, metrics: near(metricsOf(own)) };
      }),
    );
    const [last, , truth] = steps.slice(WINDOW - 1).map(({ sales }) => String(sales));
    expect(rows[1]).toMatchObject({ stepsAhead: "2", baseline: last, actual: truth });
  });

  test("train reports what evaluate finds on the test period and the window before it", async () => {
    const data = write("d.csv", fileOf(steps.filter(({ day }) => day >= 80 - WINDOW)));
    expect(trained.metrics).toEqual((await evaluate({ model, data })).metrics);
  });
});

describe("same bits", () => {
  async function expectSameBits(request) {
    expect(bytesOf((await trainWith(steps, request)).model).equals(bytesOf(model))).toBe(true);
    const predictions = await predictionsFor(steps, request);
    vi.unstubAllEnvs();
    expect(predictions).toEqual(await predictionsFor(steps));
  }

  test.each([1, 7])("on %i threads", (threads) => expectSameBits({ threads }));

  test.each(engineInfo().availableIsas)("under LATHE_ISA=%s", (isa) => {
    vi.stubEnv("LATHE_ISA", isa);
    return expectSameBits({});
  });

  test("after an interrupt and a resume", async () => {
    const [out, controller] = [path("model.zip"), new AbortController()];
    const interrupted = trainWith(steps, {
      out,
      set: ["training.checkpoint.everySteps=3"],
      signal: controller.signal,
      onCheckpoint: () => controller.abort("enough"),
    });
    await expect(interrupted).rejects.toBe("enough");
    expect((await trainWith(steps, { out, resume: true })).resumedAtStep).toBe(3);
    expect(bytesOf(out).equals(bytesOf(model))).toBe(true);
  });

  test("from the config that check spells out", async () => {
    const { config } = await check({ source, data: write("d.csv", fileOf(steps)) });
    const spelt = write("spelt.json", JSON.stringify(config));
    const again = await train({ source: spelt, out: path("model.zip") });
    expect(again.weightsSha256).toBe(trained.weightsSha256);
  });
});

describe("nothing lost in silence", () => {
  const bad = [
    { ...steps[0], date: dateOf(DAYS), sales: "4O" },
    { ...steps[0], date: "" },
    { ...steps[0], shop: "" },
    steps[3],
    { ...steps[0], shop: "too short" },
  ];
  const text = fileOf([...steps, ...bad]);
  const workflows = {
    async train(onBadRow) {
      const set = [`data.onBadRow=${onBadRow}`];
      const { rows, warnings } = await trainWith([...steps, ...bad], { set });
      expect(rows).toEqual({ read: 205, rejected: 5, train: 140, validation: 20, test: 40 });
      return warnings;
    },
    async evaluate(onBadRow) {
      const result = await evaluate({ model, data: write("d.csv", text), onBadRow });
      expect(result.rejected).toBe(bad.length);
      return result.warnings;
    },
    async predict(onBadRow) {
      const { rows, warnings } = await predictText(model, text, { onBadRow });
      expect(rows).toEqual({ read: 205, written: 2 * HORIZON, rejected: 5 });
      return warnings;
    },
  };

  test.each(Object.keys(workflows))("%s refuses or reports each bad row", async (name) => {
    expect((await refusal(workflows[name]("fail"))).at.line).toBe(202);
    const reported = (await workflows[name]("skip")).map(({ message }) => message).join("\n");
    for (const index of bad.keys()) {
      expect(reported).toMatch(new RegExp(`line ${202 + index}\\b.*: \\w+`));
    }
    expect(reported).toMatch(/series "a" has the time "2024-01-04" twice, first at .*line 5\b/);
  });
});

describe("no dead key", () => {
  const file = (chosen) => `data.path=${write("d.csv", fileOf(chosen))}`;
  const clean = file(steps);
  const spoilt = file([...steps, steps[0]]);
  const oneShop = file(steps.slice(0, DAYS));
  /** For each key: a change to it, and then the settings that both sides of the trial share. */
  const trials = {
    window: ["window=5"],
    horizon: ["horizon=3"],
    calendar: ["calendar=[year]"],
    relative: ["relative=false"],
    target: ["target=price"],
    transforms: ["transforms[0].removeColumns=[price]"],
    "data.path": [oneShop],
    "data.prepare": ['data.prepare=[{filter: "price > 0.2"}]'],
    "data.sequence.by": ["data.sequence.by=shop", "data.sequence={}"],
    "data.sequence.orderBy": ["data.sequence.orderBy=price"],
    "data.split.test": ["data.split.test=0.1"],
    "data.split.validation": ["data.split.validation=0.2"],
    "data.onBadRow": ["data.onBadRow=skip", spoilt],
    "data.rejects": [`data.rejects=${path("rejects.csv")}`, spoilt],
    "schema.*.type": ["schema.price=categorical"],
    normalizer: ["normalizer=minMax"],
  };
  const outcomeOf = (set) =>
    train({ source, set: [clean, ...set], out: path("model.zip") }).then(
      ({ weightsSha256, rows }) => ({ weightsSha256, rows }),
      (error) => {
        expect(error).toBeInstanceOf(LatheError);
        // A trial with a slip in it must not pass as a refusal.
        expect(error).not.toBeInstanceOf(ConfigError);
        return { refused: error.code };
      },
    );

  test("every key that a table lacks has a trial", async () => {
    const ofTables = await configKeys(forecast);
    const own = (await configKeys(forecast, windows)).filter((key) => !ofTables.includes(key));
    // For a table, the options of normalizers are listed under `inputs`.
    const expected = [...own, ...Object.keys(forecast.options.shape)].filter(
      (key) => !key.startsWith("normalizer."),
    );
    expect(Object.keys(trials)).toEqual(expect.arrayContaining(expected));
  });

  test.each(Object.keys(trials))("%s has an effect", async (key) => {
    const [change, ...shared] = trials[key];
    const changed = await outcomeOf([...shared, change]);
    expect(changed).not.toHaveProperty("refused");
    expect(changed).not.toEqual(await outcomeOf(shared));
  });

  test.each([
    [["calendar=[day]"]],
    [["data.sequence.orderBy=price", "calendar=[week]"]],
    [["transforms[0].removeColumns=[price]", "normalizer=minMax"]],
    [["data.split.stratify=true"]],
    [["data.sequence.by=shpo"]],
    [["data.split.test=0.01"]],
    [["window=80"]],
    [["positiveClass=a"]],
  ])("%j is refused, naming the flag", async (set) => {
    const error = await refusal(train({ source, set: [clean, ...set], out: path("model.zip") }));
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.at.file).toBe(`--set ${set.at(-1)}`);
  });
});
