import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { exportModel, loadModel, RowError, train } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import {
  asClass,
  asPrice,
  COLUMNS,
  csv,
  linesOf,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "../workflows/harness.js";
import { LABELS, longTable, sampleSeries } from "../workflows/series.js";
import { QUICK, started, written } from "./helpers.js";

const { trainOn, write, path } = workspace();
const EPOCH = "training.epochs=1";
const HELD_OUT = "data.split.validation=0.4";
const classes = csv(COLUMNS, sampleLines(60, asClass));
const series = (label) => longTable(sampleSeries(12, label));
const SEQUENCE = "by: id, orderBy: t, static: [site]";
const texts = csv(
  "body,y",
  linesOf(20, (row) => `the cat ${"ab".repeat(row % 5)},${row % 2}`),
);
const days = csv(
  "day,y",
  linesOf(28, (row) => `2024-02-${String(row + 1).padStart(2, "0")},${row % 7}.5`),
);

const CASES = {
  "calibrated classes": [classes, { set: [...QUICK, HELD_OUT, "calibration=temperature"] }],
  "numbers with intervals": [
    csv(COLUMNS, sampleLines(60, asPrice)),
    { set: [...QUICK, HELD_OUT, "interval=0.8"] },
  ],
  "several labels": [
    csv(
      COLUMNS,
      sampleLines(60, (score) => (score > 0 ? "a;b" : "c")),
    ),
    { task: "multiLabel", set: QUICK },
  ],
  autoencoder: [classes, { task: "autoencoder", set: [EPOCH] }],
  "labels of series": [
    series(LABELS.classPerSeries),
    { set: [EPOCH, `data.sequence={${SEQUENCE}}`] },
  ],
  "labels of steps, after a series step": [
    series(LABELS.numberPerStep),
    {
      set: [
        EPOCH,

        `data.sequence={${SEQUENCE}, labels: {per: step}, steps: [{difference: {columns: [a]}}]}`,
      ],
    },
  ],
  forecast: [days, { task: "forecast", set: [EPOCH, "window=4", "horizon=2"] }],
  "a column of text": [
    texts,
    { task: "languageModel", target: undefined, set: [EPOCH, "text.column=body"] },
  ],
};

describe.each(Object.entries(CASES))("%s", (_, [text, request]) => {
  test("rows, uploads and tensors all give what predict writes", async () => {
    const source = write("data.csv", text);
    const config = write("c.json", JSON.stringify({ data: { path: source } }));
    const { model } = await (request.task === "languageModel"
      ? train({ source: config, out: path("m.zip"), ...request })
      : trainOn(text, request));
    const expected = await written(model, text);
    const rows = recordsOf(text);
    expect((await (await loadModel(model)).predict(rows)).predictions).toEqual(expected);

    const { post, upload, get } = await started(model);
    expect((await post({ rows })).body.predictions).toEqual(expected);
    expect((await upload(text)).body.predictions).toEqual(expected);
    expect((await post({ rows: [] })).body).toEqual({ predictions: [] });

    const metadata = (await get("/v2/models/m")).body;
    const inputs = metadata.inputs.map(({ name }) => {
      return { name, datatype: "BYTES", shape: [rows.length], data: rows.map((row) => row[name]) };
    });
    const { outputs } = (await post({ inputs }, { path: "/v2/models/m/infer" })).body;
    const types = outputs.map(({ name, datatype, shape }) => ({
      name,
      datatype,
      shape: shape.with(0, -1),
    }));
    expect(types).toEqual(metadata.outputs);
    for (const { name, data } of outputs.filter(({ shape }) => shape.length === 1)) {
      expect(data).toEqual(expected.map((one) => one[name]));
    }
  });
});

test("plain text is a row's `text`", async () => {
  const lines = readFileSync(packagePath("datasets", "sentences.txt"), "utf8")
    .split("\n")
    .slice(0, 9);
  const config = { task: "languageModel", data: { path: write("s.txt", lines.join("\n")) } };
  const source = write("c.json", JSON.stringify(config));
  const { model } = await train({ source, set: [EPOCH], out: path("m.zip") });
  const { predictions } = await (await loadModel(model)).predict(lines.map((text) => ({ text })));
  const expected = await written(model, lines.join("\n"));
  expect(predictions.map((one, row) => ({ text: lines[row], ...one }))).toEqual(expected);
});

test("series that training read from rows are given as steps, with no key for one", async () => {
  const lines = linesOf(12, (row) => `${row % 2 ? "up" : "down"},${row},${row % 5},${row % 3}`);
  const sequence = { layout: "rows", labels: { column: "first" } };
  const config = { target: "y", data: { path: write("r.csv", lines.join("\n")), sequence } };
  const source = write("c.json", JSON.stringify(config));
  const { model } = await train({ source, set: [EPOCH], out: path("m.zip") });
  const { predictions } = await (await loadModel(model)).predict(
    [7, 2, 1].map((value) => ({ value })),
  );
  expect(predictions).toEqual(await written(model, lines[7]));
});

test("several targets nest by target, and labels with brackets stay whole", async () => {
  const labels = ["__proto__", "x][y"];
  const text = csv(
    "a,kind,y",
    linesOf(40, (row) => `${row % 7},${labels[row % 2]},${row * 1.5}`),
  );
  const { model } = await trainOn(text, { target: ["kind", "y"], set: QUICK });
  const [flat] = await written(model, "a\n3\n");
  const { predictions } = await (await loadModel(model)).predict([{ a: 3 }]);
  const probabilities = labels.map((label) => [label, flat.probabilities[`kind][${label}`]]);
  expect(predictions[0].prediction).toEqual({
    kind: flat["prediction[kind]"],
    y: flat["prediction[y]"],
  });
  expect(Object.entries(predictions[0].probabilities.kind)).toEqual(probabilities);
});

test("an encoder's vector is one list", async () => {
  const layers = "network.layers=[{dense: {name: code, units: 2}}]";
  const { model } = await trainOn(classes, { task: "autoencoder", set: [EPOCH, layers] });
  const out = path("encoder.zip");
  await exportModel({ model, format: "encoder", layer: "code", out });
  const [flat] = await written(out, classes);
  const { predictions } = await (await loadModel(out)).predict(recordsOf(classes));
  expect(predictions[0]).toEqual({ code: [flat["code[0]"], flat["code[1]"]] });
});

test("a number is just that, and text is read as training wrote it, whatever is beside it", async () => {
  const text = csv(
    "w;y",
    linesOf(30, (row) => `1.${200 + row},5;${row % 2}`),
  );
  const model = await loadModel((await trainOn(text, { set: QUICK })).model);
  const cells = ["1.234", 1234, "1234,0", 1.234, "1,234"];
  const [a, b, c, d, e] = (await model.predict(cells.map((w) => ({ w })))).predictions;
  expect([b, c, e]).toEqual([a, a, d]);
  expect(d).not.toEqual(a);
});

test("names match as in files, gaps warn, and a bad row is named", async () => {
  const model = await loadModel((await trainOn(classes, { set: QUICK })).model);
  const row = { a: 0.5, b: null, colour: "teal" };
  const { predictions, warnings } = await model.predict([
    row,
    { A: "0.5", B: "", Colour: "teal", more: {} },
  ]);
  expect(predictions[1]).toEqual(predictions[0]);
  expect(warnings.map(({ message }) => message).join()).toMatch(/teal/);

  const faults = [
    [{ ...row, a: "4O" }, "not-a-number", 'row 2, column "a": expected a number, found "4O"'],
    [{ a: 1, color: "red", b: 2 }, "missing-column", 'row 2, column "colour"'],
    [{ ...row, a: [1] }, "bad-cell", 'row 2, column "a"'],
    [null, "not-a-record", "row 2"],
  ];
  for (const [bad, code, start] of faults) {
    const error = await refusal(model.predict([row, bad]));
    expect(error).toBeInstanceOf(RowError);
    expect(error).toMatchObject({ code, row: 2, message: expect.stringContaining(start) });
  }
});
