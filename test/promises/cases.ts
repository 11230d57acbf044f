import { asClass, asPrice, COLUMNS, csv, linesOf, sampleLines } from "../workflows/harness.js";
import { anomalyMetrics, autoencoderSetup } from "./autoencoder-case.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;

export function classificationMetrics(rows) {
  // The digits read back exactly as the 32-bit number that they were written from.
  const probability = (row, label) =>
    row[`probability[${label}]`] === undefined
      ? 1 - probability(row, "yes")
      : Math.fround(Number(row[`probability[${label}]`]));
  const gap = (row) => probability(row, "yes") - Number(row.y === "yes");
  const inBin = (bin) =>
    rows.filter((row) => Math.max(Math.ceil(probability(row, "yes") * 10), 1) === bin + 1);
  const count = (actual, predicted) =>
    rows.filter((row) => row.y === actual && row.prediction === predicted).length;
  const [hits, misses] = [count("yes", "yes"), count("yes", "no")];
  const [alarms, passes] = [count("no", "yes"), count("no", "no")];
  const scores = (label) =>
    rows.filter((row) => row.y === label).map((row) => probability(row, "yes"));
  const [positives, negatives] = [scores("yes"), scores("no")];
  const reaching = (list, threshold) => list.filter((score) => score >= threshold).length;
  const precisionAt = (threshold) => {
    const found = reaching(positives, threshold);
    return found / (found + reaching(negatives, threshold));
  };
  const margins = (hits + alarms) * (hits + misses) * (passes + alarms) * (passes + misses);
  return {
    accuracy: (hits + passes) / rows.length,
    precision: hits / (hits + alarms),
    recall: hits / (hits + misses),
    f1: (2 * hits) / (2 * hits + alarms + misses),
    mcc: (hits * passes - alarms * misses) / Math.sqrt(margins),
    logLoss: mean(rows.map((row) => -Math.log(probability(row, row.y)))),
    auc: mean(
      positives.map((high) => mean(negatives.map((low) => (Math.sign(high - low) + 1) / 2))),
    ),
    auprc: mean(positives.map(precisionAt)),
    brier: mean(rows.map((row) => gap(row) ** 2)),
    ece: sum(linesOf(10, (bin) => Math.abs(sum(inBin(bin).map(gap))))) / rows.length,
  };
}

function multiLabelMetrics(rows) {
  const holds = (list, label) => (list.split(";").includes(label) ? "yes" : "no");
  const asTwoClasses = (row, label) => ({
    y: holds(row.y, label),
    prediction: holds(row.prediction, label),
    "probability[yes]": row[`probability[${label}]`],
  });
  const byLabel = ["high", "odd"].map((label) => rows.map((row) => asTwoClasses(row, label)));
  const micro = classificationMetrics(byLabel.flat());
  const parts = byLabel.map(classificationMetrics);
  const averaged = ["precision", "recall", "f1", "logLoss", "auc", "auprc", "brier", "ece"];
  return {
    subsetAccuracy: mean(rows.map((row) => Number(row.y === row.prediction))),
    hammingLoss: 1 - micro.accuracy,
    microPrecision: micro.precision,
    microRecall: micro.recall,
    microF1: micro.f1,
    ...Object.fromEntries(averaged.map((name) => [name, mean(parts.map((part) => part[name]))])),
  };
}

function intervalMetrics(rows) {
  const covers = ({ lower, y, upper }) => Number(lower) <= Number(y) && Number(y) <= Number(upper);
  return {
    ...regressionMetrics(rows),
    coverage: rows.filter(covers).length / rows.length,
    intervalWidth: mean(rows.map(({ lower, upper }) => upper - lower)),
  };
}

function regressionMetrics(rows) {
  const errors = rows.map((row) => row.prediction - row.y);
  const centre = mean(rows.map((row) => Number(row.y)));
  const mse = mean(errors.map((error) => error ** 2));
  return {
    mse,
    rmse: Math.sqrt(mse),
    mae: mean(errors.map(Math.abs)),
    r2: 1 - mse / mean(rows.map((row) => (row.y - centre) ** 2)),
  };
}

/** A task whose examples are the rows of one CSV file. */
function tableCase(label, metricsOf) {
  const examples = sampleLines(3000, label);
  const [, a, b, colour, y] = examples[0].split(",");
  return {
    target: "y",
    key: "id",
    examples,
    fileOf: (chosen) => csv(COLUMNS, chosen),
    keyOf: (example) => example.split(",")[0],
    /** The same example and label, with inputs unlike any other's. */
    distort: (example) => example.replace(/,.*,/, ",1000.5,-1000.5,violet,"),
    unreadable: [`short,${a}`, `text,4O,${b},${colour},${y}`],
    /** Wide enough for the engine to cut each product into several tasks. */
    largeNetwork: {
      layers: [
        { dense: { units: 300 } },
        { batchNorm: { activation: "relu" } },
        { dropout: { rate: 0.2 } },
        { dense: { units: 333, activation: "tanh" } },
      ],
    },
    /** Recomputes every metric from rows of `predict`'s output, apart from src/metrics. */
    metricsOf,
  };
}

/** One target's part of a row of `predict`'s output, under the names it would have alone. */
function partFor(target, row) {
  const own = Object.entries(row).filter(([name]) => name.includes(`[${target}]`));
  const renamed = own.map(([name, cell]) => [name.replace(`[${target}]`, ""), cell]);
  return { ...Object.fromEntries(renamed), y: row[target] };
}

function metricsFor(target, metricsOf, rows) {
  const metrics = Object.entries(metricsOf(rows.map((row) => partFor(target, row))));
  return Object.fromEntries(metrics.map(([name, value]) => [`${target}.${name}`, value]));
}

/** A class and a number, from named inputs and weighted rows, each with a decision. */
function severalTargetsCase() {
  const lastCells = (score) =>
    `${score > 0.3 ? 2 : 1},${Math.round(score * 10) / 4},${asClass(score)}`;
  const plain = tableCase(lastCells, (rows) => ({
    ...metricsFor("y", classificationMetrics, rows),
    ...metricsFor("z", intervalMetrics, rows),
  }));
  return {
    ...plain,
    target: ["y", "z"],
    fileOf: (chosen) => csv("id,a,b,colour,w,z,y", chosen),
    distort: (example) => example.replace(/(,[^,]*){4}/, ",1000.5,-1000.5,violet,7"),
    unreadable: ["short,0.5", "text,4O,0.5,red,1,0.25,yes"],
    settings: [
      "data.weights=w",
      "perTarget={y: {calibration: isotonic, threshold: f1}, z: {interval: 0.6}}",
      "inputs.hue={columns: [colour], encoding: index}",
      "inputs.first=[a]",
      "inputs.rest={columns: remaining, normalizer: minMax}",
    ],
    largeNetwork: {
      layers: [
        { embedding: { inputs: ["hue"], size: 5 } },
        { merge: { inputs: ["embedding1", "first", "rest"] } },
        ...plain.largeNetwork.layers,
      ],
    },
  };
}

function multiLabelCase() {
  const labelsOf = (score) =>
    [score > 0 ? "high" : [], Math.abs(score) > 0.3 ? "odd" : []].flat().join(";");
  return {
    ...tableCase(labelsOf, multiLabelMetrics),
    settings: ["calibration=platt", "threshold=f1"],
  };
}

/** What the promises need to know about each task. */
export const cases = {
  classification: tableCase(asClass, classificationMetrics),
  regression: tableCase(asPrice, regressionMetrics),
  multiTarget: severalTargetsCase(),
  multiLabel: multiLabelCase(),
  autoencoder: { ...tableCase(asClass, (rows) => anomalyMetrics(rows, mean)), ...autoencoderSetup },
};
