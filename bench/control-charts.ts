// The synthetic control charts as a table with a row per step.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { permutation } from "../src/engine/random.js";
import { itemAt } from "../src/support/lists.js";
import { publicData } from "./public-data.js";

const SERIES_PER_CLASS = 100;
const SHORTEST = 45;
const LONGEST = 60;

/** Cuts each series to 45 to 60 steps, holds out every fourth, and shuffles the rows. */
export function writeLongTables(folder: string): { train: string; test: string } {
  const lines = readFileSync(publicData("sequences", "synthetic_control.data"), "utf8");
  const series = lines.trim().split("\n");
  const draws = permutation(series.length, { seed: 1, purpose: "lengths" });
  const rows = series.map((line, id) => {
    const length = SHORTEST + (itemAt(draws, id) % (LONGEST - SHORTEST + 1));
    const label = Math.floor(id / SERIES_PER_CLASS);
    const values = line.trim().split(/\s+/).slice(0, length);
    return values.map((value, step) => `${id},${step},${label},${value}\n`);
  });
  const write = (name: string, isHeldOut: boolean): string => {
    const chosen = rows.filter((_, id) => (id % 4 === 3) === isHeldOut).flat();
    const order = permutation(chosen.length, { seed: 1, purpose: "rows" });
    const shuffled = Array.from(order, (row) => itemAt(chosen, row));
    writeFileSync(join(folder, name), `id,step,label,value\n${shuffled.join("")}`);
    return join(folder, name);
  };
  return { train: write("train.csv", false), test: write("test.csv", true) };
}
