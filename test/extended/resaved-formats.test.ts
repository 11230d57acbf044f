// Every spelling that CSV is tested with, in the other formats that people save tables in.

import { readFileSync } from "node:fs";
import { strToU8, unzipSync, zipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { train } from "../../src/index.js";
import { fixture } from "../data/formats/helpers.js";
import { predictText, workspace } from "../workflows/harness.js";
import { CLEAN, RESPELT, respell } from "../workflows/resaved-csv.js";

const { path, write } = workspace();

/** A program that exports a table stores a cell as a number only if that loses nothing. */
const isNumber = (cell) => String(Number(cell)) === cell && Number.isFinite(Number(cell));

const escapeMarkup = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

function records([names, ...rows]) {
  const typed = (cell) => (isNumber(cell) ? Number(cell) : cell || null);
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, typed(row[at])])));
}

function xml([names, ...rows]) {
  const field = (cell, at) => `<field name="${names[at]}">${escapeMarkup(cell)}</field>`;
  return `<rows>\n${rows.map((row) => `<row>${row.map(field).join("")}</row>\n`).join("")}</rows>`;
}

function sheetCell(cell, row, column) {
  const address = `${String.fromCharCode(65 + column)}${row + 1}`;
  if (isNumber(cell)) {
    return `<c r="${address}"><v>${cell}</v></c>`;
  }
  const text = `<t xml:space="preserve">${escapeMarkup(cell)}</t>`;
  return cell && `<c r="${address}" t="inlineStr"><is>${text}</is></c>`;
}

function xlsx(table) {
  const rows = table.map((cells, row) => {
    const content = cells.map((cell, column) => sheetCell(cell, row, column)).join("");
    return `<row r="${row + 1}">${content}</row>`;
  });
  const namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
  const sheet = `<worksheet xmlns="${namespace}"><sheetData>${rows.join("")}</sheetData></worksheet>`;
  const parts = unzipSync(readFileSync(fixture("types.xlsx")));
  return zipSync({ ...parts, "xl/worksheets/sheet1.xml": strToU8(sheet) });
}

const asLine = (record) => `${JSON.stringify(record)}\n`;

const WRITERS = {
  json: (table) => JSON.stringify(records(table), null, 2),
  jsonl: (table) => records(table).map(asLine).join(""),
  xml,
  xlsx,
};

const set = [
  "training.epochs=2",
  "training.checkpoint.enabled=false",
  "transforms=[{ timeParts: { column: joined, parts: [day, month] } }]",
];
const trainOn = (source) => train({ source, target: "y", out: path("model.zip"), set });
const predictions = async (model, data) =>
  (await predictText(model, "", { data, keep: ["CustomerId"] })).text;

const cleanFile = write("clean.csv", CLEAN);
let clean = {};
beforeAll(async () => {
  const { model, weightsSha256 } = await trainOn(cleanFile);
  clean = { model, weightsSha256, text: await predictions(model, cleanFile) };
});

describe.each(Object.keys(WRITERS))("%s", (format) => {
  test.each(Object.entries(RESPELT))(
    "with %s gives the clean file's weights and predictions",
    async (_name, spelling) => {
      const file = write(`resaved.${format}`, WRITERS[format](respell(spelling)));
      expect(await predictions(clean.model, file)).toBe(clean.text);
      const trained = await trainOn(file);
      expect(trained.weightsSha256).toBe(clean.weightsSha256);
      expect(await predictions(trained.model, cleanFile)).toBe(clean.text);
    },
  );
});
