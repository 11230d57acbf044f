import type { Point } from "../../metrics/curves.js";
import type { PolicyCheck } from "../../training/play.js";
import type { EpochRecord } from "../../training/progress.js";
import { roundScale } from "../axis.js";
import { type Content, html } from "../markup.js";
import { section } from "../page.js";
import { type Line, lineChart } from "../plots.js";

export function historySection(history: readonly EpochRecord[] = []): Content {
  if (history.length < 2) {
    return null;
  }
  const lossLine = (label: string, key: "loss" | "validationLoss"): Line => {
    const all = history.map((record): Point => [record.epoch, record[key] ?? Number.NaN]);
    return { label, points: all.filter(([, loss]) => Number.isFinite(loss)) };
  };
  const both = [lossLine("training", "loss"), lossLine("validation", "validationLoss")];
  const lines = both.filter(({ points }) => points.length > 0);
  const points = lines.flatMap((line) => line.points);
  const x = roundScale("epoch", [0, ...points.map(([epoch]) => epoch)]);
  const y = roundScale("loss", [0, ...points.map(([, loss]) => loss)]);
  const chart = lineChart("Loss by epoch", lines, { x, y });
  return section("Training", null, html`<div class="card">${chart}</div>`);
}

export function returnSection(checks: readonly PolicyCheck[] = []): Content {
  if (checks.length < 2) {
    return null;
  }
  const returnLine = (label: string, key: "trainingReturn" | "meanReturn"): Line => {
    const all = checks.map((check): Point => [check.step, check[key] ?? Number.NaN]);
    return { label, points: all.filter(([, value]) => Number.isFinite(value)) };
  };
  const both = [returnLine("training", "trainingReturn"), returnLine("greedy", "meanReturn")];
  const lines = both.filter(({ points }) => points.length > 0);
  const points = lines.flatMap((line) => line.points);
  const x = roundScale("step", [0, ...points.map(([step]) => step)]);
  const y = roundScale("mean return", [0, ...points.map(([, value]) => value)]);
  const chart = lineChart("Mean return by step", lines, { x, y });
  return section("Training", null, html`<div class="card">${chart}</div>`);
}
