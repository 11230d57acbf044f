import { closeSync, openSync, writeSync } from "node:fs";
import { itemAt } from "../src/support/lists.js";
import { seededUniform } from "./generated-table.js";

const HEADER = "id,name,country,plan,age,tenure,balance,salary,score,left";
const NAMES = ["Okafor", "Lindqvist", "Tanaka", '"Ruiz, Jr."', "Müller", "Haddad", "Novak"];
const COUNTRIES = ["France", "Germany", "Spain", "Italy"];
const PLANS = ["basic", "plus"];
const ROWS_PER_WRITE = 1000;

/** Writes a CSV of made-up customers that is just over `bytes` long, and gives its row count. */
export function writeCustomers(path: string, bytes: number): number {
  const signed = seededUniform();
  const draw = (): number => (signed() + 1) / 2;
  const file = openSync(path, "w");
  let written = writeSync(file, `${HEADER}\n`);
  let rows = 0;
  while (written < bytes) {
    let text = "";
    for (let line = 0; line < ROWS_PER_WRITE; line++) {
      rows += 1;
      text += customer(rows, draw);
    }
    written += writeSync(file, text);
  }
  closeSync(file);
  return rows;
}

function customer(row: number, draw: () => number): string {
  const pick = (choices: readonly string[]): string =>
    itemAt(choices, Math.floor(draw() * choices.length));
  const age = 18 + Math.floor(draw() * 60);
  const cells = [
    100_000_000 + row,
    pick(NAMES),
    pick(COUNTRIES),
    pick(PLANS),
    age,
    Math.floor(draw() * 11),
    (draw() * 250_000).toFixed(2),
    (draw() * 200_000).toFixed(2),
    draw() < 0.02 ? "" : 350 + Math.floor(draw() * 500),
    draw() * 120 < age ? "yes" : "no",
  ];
  return `${cells.join(",")}\n`;
}
