import { writeFileSync } from "node:fs";
import { range } from "../src/support/lists.js";
import { seededUniform } from "./generated-table.js";

interface SeriesShape {
  readonly count: number;
  readonly steps: number;
  readonly features: number;
  readonly classes: number;
}

/** Writes a CSV of noise, with one row for each step. */
export function writeGeneratedSeries(path: string, shape: SeriesShape): void {
  const { count, steps, features, classes } = shape;
  const draw = seededUniform();
  const channels = range(features);
  const lines = range(count * steps).map((row) => {
    const series = Math.floor(row / steps);
    return [series, row % steps, ...channels.map(() => draw().toFixed(3)), series % classes].join();
  });
  const header = ["id", "step", ...channels.map((channel) => `x${channel}`), "label"].join();
  writeFileSync(path, `${[header, ...lines].join("\n")}\n`);
}
