import { beforeAll, expect, test } from "vitest";
import { train } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { asClass, COLUMNS, csv, linesOf, refusal, sampleLines, workspace } from "./harness.js";

const { path, write, trainOn } = workspace();
const lines = sampleLines(300, asClass);
const old = write("old.csv", csv(COLUMNS, lines.slice(0, 100)));
const onlyYes = lines.slice(100).filter((line) => line.endsWith("yes"));
const fresh = write("new.csv", csv(COLUMNS, onlyYes));
const source = write(
  "experiment.json",
  JSON.stringify({
    data: { path: old },
    target: "y",
    schema: { a: "double" },
    network: { layers: [{ dense: { units: 8, activation: "tanh" } }] },
    training: { epochs: 3, shuffle: false },
  }),
);
const run = (request) => train({ source, out: path("model.zip"), ...request });

let from = "";
beforeAll(async () => {
  ({ model: from } = await run({}));
});

test.each([
  ["the same config", { data: fresh }],
  ["a data file alone", { source: fresh }],
  ["an unused column swapped", { source: write("d.csv", csv("note,a,b,colour,y", onlyYes)) }],
])("with %s, the pipeline and the classes are the model's own", async (_, request) => {
  const result = await run({ ...request, from });
  const [before, after] = [await loadModel(from), await loadModel(result.model)];
  expect(result.rows.train).toBe(onlyYes.length);
  expect(after.pipeline).toEqual(before.pipeline);
  expect(after.config).toEqual(before.config);
  expect(after.weightsSha256).not.toBe(before.weightsSha256);
});

test("with the updater's state, going on is as if training had not ended", async () => {
  const whole = await run({ set: ["training.epochs=6"] });
  const first = await run({ set: ["training.saveUpdater=true"] });
  expect((await run({ from: first.model })).weightsSha256).toBe(whole.weightsSha256);
  expect((await run({ from })).weightsSha256).not.toBe(whole.weightsSha256);

  const { warnings } = await run({ from: first.model, set: ["training.optimizer=nesterov"] });
  expect(warnings.map(({ code }) => code)).toContain("updater-state-unused");
});

test.each([
  ["normalizer=minMax", "normalizer"],
  ["target=colour", "target"],
  ["data.weights=a", "data.weights"],
  ["network.layers.0.dense.units=9", "layer"],
])("%s contradicts the model", async (assignment, named) => {
  const error = await refusal(run({ from, set: [assignment] }));
  expect(error.code).toBe("settled-by-model");
  expect(error.reason).toContain(named);
});

test("a class that the model lacks is refused with its line", async () => {
  const data = write("d.csv", csv(COLUMNS, [...onlyYes.slice(0, 3), "r,1,1,red,maybe"]));
  expect((await refusal(run({ from, data }))).at).toMatchObject({ line: 5, column: "y" });
});

test("the model is not overwritten, and a resumed run needs the same one", async () => {
  await refusal(run({ from, out: from }));
  const { model: out } = await run({ from });
  expect((await refusal(run({ out, resume: true }))).message).toContain("--from");
});

test("new rows may hold fractions in a column that held whole numbers by chance", async () => {
  const table = (fraction) =>
    csv(
      "x,y",
      linesOf(40, (row) => `${(row % 13) + fraction},${row % 2}`),
    );
  const set = ["training.epochs=1"];
  const { model } = await trainOn(table(0), { set });
  expect((await trainOn(table(0.5), { set, from: model })).rows.rejected).toBe(0);
});
