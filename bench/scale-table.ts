import { closeSync, openSync, writeSync } from "node:fs";
import { itemAt } from "../src/support/lists.js";
import { seededUniform } from "./generated-table.js";

const CUSTOMERS_HEADER = "id,name,country,plan,age,tenure,balance,salary,score,left";
const READINGS_HEADER = "hour,count,level,price,offset,share,drift,weight,depth,label";
const NAMES = ["Okafor", "Lindqvist", "Tanaka", '"Ruiz, Jr."', "Müller", "Haddad", "Novak"];
const COUNTRIES = ["France", "Germany", "Spain", "Italy"];
const PLANS = ["basic", "plus"];
const ROWS_PER_WRITE = 1000;

/** Writes a CSV of made-up customers that is just over `bytes` long, and gives its row count. */
export function writeCustomers(path: string, bytes: number): number {
  return writeTable(path, bytes, CUSTOMERS_HEADER, customer);
}

/** The same for a table of numbers alone: integers and decimals, with some cells empty. */
export function writeReadings(path: string, bytes: number): number {
  return writeTable(path, bytes, READINGS_HEADER, reading);
}

export function writeTable(
  path: string,
  bytes: number,
  header: string,
  lineOf: (row: number, draw: () => number) => string,
): number {
  const signed = seededUniform();
  const draw = (): number => (signed() + 1) / 2;
  const file = openSync(path, "w");
  let written = writeSync(file, `${header}\n`);
  let rows = 0;
  while (written < bytes) {
    let text = "";
    for (let line = 0; line < ROWS_PER_WRITE; line++) {
      rows += 1;
      text += lineOf(rows, draw);
    }
    written += writeSync(file, text);
  }
  closeSync(file);
  return rows;
}

function reading(row: number, draw: () => number): string {
  const cells = [
    row % 24,
    Math.floor(draw() * 100_000),
    draw() < 0.02 ? "" : Math.floor(draw() * 1000),
    (draw() * 5000).toFixed(2),
    (draw() * 200 - 100).toFixed(3),
    draw().toFixed(6),
    (draw() * 2 - 1).toFixed(4),
    draw() < 0.05 ? "" : (draw() * 120).toFixed(1),
    (draw() * 11_000).toFixed(2),
    draw() < 0.3 ? 1 : 0,
  ];
  return `${cells.join(",")}\n`;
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
