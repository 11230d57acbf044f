import { expect, test } from "vitest";
import { PUBLIC_TABLES, publicConfig, publicData } from "../../bench/public-data.js";
import { Sandbox } from "../e2e/lathe.js";

const sandbox = new Sandbox();

// Well above guessing, and far enough below the usual score to hold for any sound change.
const FLOORS = {
  "titanic.csv": { accuracy: 0.75 },
  "penguins.csv": { accuracy: 0.95 },
  "california_housing.csv": { r2: 0.72 },
  "winequality-red.csv": { accuracy: 0.52 },
  "winequality-white.csv": { accuracy: 0.52 },
};

test("churn trains, evaluates and predicts", async () => {
  const trained = await sandbox.json(["train", publicConfig("churn.yaml"), "--out", "churn.zip"]);
  expect(trained).toMatchObject({
    parameters: 152,
    epochs: 100,
    rows: { read: 10_000, rejected: 0, train: 8000, validation: 0, test: 2000 },
  });

  const limits = ["--require", "accuracy>=0.84", "--require", "auc>=0.84"];
  const labelled = publicData("tabular", "Churn_Modelling.csv");
  const evaluated = await sandbox.json(["evaluate", "churn.zip", labelled, ...limits]);
  expect(evaluated).toMatchObject({ rows: 10_000, classes: ["0", "1"], positiveClass: "1" });

  const unlabelled = publicData("tabular", "Churn_unlabelled.csv");
  const { stdout } = await sandbox.succeed(["predict", "churn.zip", unlabelled, "--keep=Surname"]);
  expect(stdout).toMatch(
    /^Surname,prediction,probability\[0\],probability\[1\]\nOnio,1,(.+\n){4}$/,
  );
});

test("churn averages 0.85 accuracy and 0.84 AUC over seeds 1 to 5", async () => {
  const mean = { accuracy: 0, auc: 0 };
  for (const seed of ["1", "2", "3", "4", "5"]) {
    const { metrics } = await sandbox.json(["train", publicConfig("churn.yaml"), "--seed", seed]);
    mean.accuracy += metrics.accuracy / 5;
    mean.auc += metrics.auc / 5;
  }
  expect(mean.accuracy).toBeGreaterThanOrEqual(0.85);
  expect(mean.auc).toBeGreaterThanOrEqual(0.84);
});

test.each(PUBLIC_TABLES)("$file needs only --target", async ({ file, target }) => {
  const source = [publicData("tabular", file), "--target", target];
  const { metrics, rows } = await sandbox.json(["train", ...source, "--set=data.split.test=0.2"]);
  expect(rows.rejected).toBe(0);
  for (const [metric, floor] of Object.entries(FLOORS[file])) {
    expect(metrics[metric], metric).toBeGreaterThan(floor);
  }
});

test.each([
  ["Churn_Modelling.csv", "Exited", ["RowNumber", "CustomerId", "Surname"]],
  ["titanic.csv", "Survived", ["PassengerId", "Cabin"]],
  ["california_housing.csv", "median_house_value", []],
  ["penguins.csv", "species", []],
])("%s is warned of its identifiers, and of no leak or duplicate", async (file, target, names) => {
  const { warnings } = await sandbox.json([
    "check",
    publicData("tabular", file),
    "--target",
    target,
  ]);
  const saving = /identifier|leakage|constant|duplicate-rows|imbalance/;
  expect(warnings.filter(({ code }) => saving.test(code))).toEqual(
    names.map((name) => ({ code: "identifier-column", message: expect.stringContaining(name) })),
  );
});
