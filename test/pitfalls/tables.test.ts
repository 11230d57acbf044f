// The pitfalls of tables, each followed from the file to the model or its output.
// The numbers are those of cases.ts.

import { expect, test } from "vitest";
import { evaluate } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { csv, linesOf, predictText, recordsOf, refusal, workspace } from "../workflows/harness.js";

const { trainOn, write } = workspace();

async function learn(text, ...set) {
  const result = await trainOn(text, {
    set: ["training.epochs=1", "data.split.validation=0", ...set],
  });
  const { pipeline } = await loadModel(result.model);
  const features = pipeline.inputs[0].features;
  const names = features.map(({ name }) => name);
  const said = result.warnings.map(({ message }) => message).join("\n");
  return { ...result, features, names, said, classes: pipeline.targets[0].classes };
}

const labelled = (cells) =>
  csv(
    "x,y",
    cells.map((cell, row) => `${cell},${row % 2}`),
  );
const withTargets = (labels) =>
  csv(
    "x,y",
    labels.map((label, row) => `${row},${label}`),
  );

test("1. semicolons and decimal commas", async () => {
  const text = "w;y\n1,5;a\n2,25;b\n";
  const { features, weightsSha256 } = await learn(text);
  expect(features).toMatchObject([{ name: "w", fill: 1.875 }]);
  expect(weightsSha256).toBe((await learn("w,y\n1.5,a\n2.25,b\n")).weightsSha256);
});

test.each([
  ["2. a quoted cell", ['"red, ""dark""\nmatt"', "blue"]],
  ["4. leading zeros", ["007", "07", "7"]],
  ["5. huge ids", ["9007199254740992", "9007199254740993"]],
])("%s: values stay apart and are written back as read", async (_name, cells) => {
  const { model, names } = await learn(labelled(cells));
  expect(names).toHaveLength(cells.length);
  const { text } = await predictText(model, labelled(cells), { keep: ["x"] });
  for (const cell of cells) {
    expect(text).toContain(`\n${cell},`);
  }
});

test("3. ragged rows", async () => {
  const text = "a,b,y\n1,2,x\n1,2,3,x\n1,x\n3,4,z\n";
  expect((await refusal(learn(text))).message).toContain(
    "line 3: this row has 4 cells, 3 expected",
  );
  expect((await learn(text, "data.onBadRow=skip")).rows).toMatchObject({ rejected: 2, train: 2 });
});

test("6. spellings of missing", async () => {
  const { names, said } = await learn(labelled(["1.5", "NA", "NaN", "null", "", "2.5"]));
  expect([names, said]).toEqual([["x"], expect.stringContaining("4 missing values")]);
});

test("7. words that look missing, even beside numbers that are", async () => {
  const { names, classes } = await learn("n,r,y\nNA,EU,None\nNone,NA,Mild\n1,SA,Severe\n");
  expect(names).toEqual(["n", "r[EU]", "r[NA]", "r[SA]"]);
  expect(classes).toEqual(["Mild", "None", "Severe"]);
});

test("8. stray text among numbers", async () => {
  const error = await refusal(learn(labelled([...linesOf(500, String), "<0.5"])));
  expect(error.message).toContain('line 502, column "x": expected a number, found "<0.5"');
});

test("9. encodings", async () => {
  expect((await learn(Buffer.from(withTargets(["café", "tea"]), "latin1"))).classes[0]).toBe(
    "café",
  );
  const { model } = await learn(withTargets(["猫", "dog"]));
  expect((await predictText(model, "x\n1\n")).text).toContain("probability[猫]");
});

test("10. an unseen category", async () => {
  const { rows, warnings } = await predictText(
    (await learn(labelled(["red", "blue"]))).model,
    "x\nteal\n",
  );
  expect([rows.written, warnings[0].message]).toEqual([
    1,
    expect.stringContaining('"x" has 1 value'),
  ]);
});

test("11. categories that look like numbers", async () => {
  const { model } = await learn(labelled(["1", "2", "X"]));
  const [few, all] = await Promise.all(
    ["x\n1\n2\n", "x\n1\n2\nX\n"].map((text) => predictText(model, text)),
  );
  expect([recordsOf(few.text), few.warnings]).toEqual([recordsOf(all.text).slice(0, 2), []]);
});

test("12. case and spaces", async () => {
  const { names, classes, said } = await learn('x,y\nOslo,"big cat "\noslo,dog\nRome,big cat\n');
  expect([names, classes]).toEqual([
    ["x[Oslo]", "x[Rome]"],
    ["big cat", "dog"],
  ]);
  expect(said).toContain('"Oslo" and "oslo"');
});

test("12. train, evaluate and predict agree on case and spaces", async () => {
  const lines = linesOf(16, (row) =>
    row % 2 ? "Rome,dog" : `${row ? "Oslo" : "oslo"},"big cat "`,
  );
  const quickly = ["training.epochs=30", "training.optimizer.adam.learningRate=0.05"];
  const { model } = await learn(csv("x,y", lines), ...quickly);
  const later = 'x,y\nOslo,"big cat "\noslo,big cat\nRome,dog\n';
  const [upper, lower, other] = recordsOf((await predictText(model, later)).text);
  expect(lower).toEqual(upper);
  expect([upper.prediction, other.prediction]).toEqual(["big cat", "dog"]);
  expect((await evaluate({ model, data: write("later.csv", later) })).confusion).toEqual([
    [2, 0],
    [0, 1],
  ]);
});

test.each([
  ["13. truth values", ["TRUE", "FALSE"], ["FALSE", "TRUE"]],
  ["13. words", ["spam", "ham"], ["ham", "spam"]],
  ["14. a commoner 1", ["1", "1", "0"], ["0", "1"]],
  ["14. numbers", ["10", "1", "2"], ["1", "2", "10"]],
])("%s as labels keep their spelling and are sorted", async (_name, labels, sorted) => {
  const { text } = await predictText((await learn(withTargets(labels))).model, "x\n1\n");
  const [{ prediction, ...probabilities }] = recordsOf(text);
  expect(sorted).toContain(prediction);
  expect(Object.keys(probabilities)).toEqual(sorted.map((label) => `probability[${label}]`));
});

test("15. one class", async () => {
  expect((await refusal(learn(withTargets(["ok", "ok"])))).message).toMatch(/column "y".*"ok"/);
});

test("16. missing targets", async () => {
  const { said, classes } = await learn(
    withTargets(linesOf(100, (row) => (row < 3 ? "" : "ab"[row % 2]))),
  );
  expect([said, classes]).toEqual([expect.stringContaining("left out 3 rows"), ["a", "b"]]);
});

test("17. tiny and huge numbers train as ordinary ones do", async () => {
  const weightsOn = async (cell) => (await learn(labelled(linesOf(9, cell)))).weightsSha256;
  const ordinary = await weightsOn((row) => row * 2 ** 3);
  expect(await weightsOn((row) => row * 2 ** -40)).toBe(ordinary);
  expect(await weightsOn((row) => 1_700_000_000 + row * 2 ** 3)).toBe(ordinary);
});

test("18. a scaled target", async () => {
  const text = withTargets(linesOf(71, (row) => 200_000 + row * 10_000));
  const { model, metrics } = await learn(
    text,
    "training.epochs=60",
    `data.test.path=${write("test.csv", text)}`,
  );
  const errors = recordsOf((await predictText(model, text, { keep: ["y"] })).text).map((row) =>
    Math.abs(row.y - row.prediction),
  );
  expect(metrics.mae).toBeCloseTo(errors.reduce((sum, error) => sum + error) / 71, 0);
  expect(metrics.mae).toBeLessThan(100_000);
  expect(metrics.rmse).toBeCloseTo(Math.hypot(...errors) / Math.sqrt(71), 0);
  expect((await evaluate({ model, data: write("again.csv", text) })).metrics).toEqual(metrics);
});

test("19. held-out rows give no statistic and no category", async () => {
  const text = "t,x,c,y\n1,1,p,a\n2,2,q,b\n3,3,p,a\n4,1000,late,b\n";
  const { features, model } = await learn(text, "data.split={ validation: 0.25, time: t }");
  const { state } = features.find(({ name }) => name === "x").scaling;
  expect(state).toEqual({ median: 2, scale: 1 });
  expect(JSON.stringify((await loadModel(model)).pipeline)).not.toContain('"late"');
});

test("20. a file sorted by class", async () => {
  const { evaluation } = await learn(
    withTargets(linesOf(100, (row) => (row < 80 ? "a" : "b"))),
    "data.split.test=0.2",
  );
  expect(evaluation.confusion.map(([first, second]) => first + second)).toEqual([16, 4]);
});

test("22. a last batch of one row under batch normalization", async () => {
  const { model, rows } = await learn(
    labelled(linesOf(33, (row) => row / 4)),
    "training.batchSize=32",
    "network.layers=[{ dense: { units: 3 } }, batchNorm]",
  );
  expect(rows.train).toBe(33);
  const { weights } = await loadModel(model);
  const variances = [...weights.get("batchNorm1.variance").data];
  expect(variances.every((variance) => variance > 0 && variance !== 1)).toBe(true);
  expect([...weights.values()].every(({ data }) => data.every(Number.isFinite))).toBe(true);
});
