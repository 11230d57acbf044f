// One small table, saved again in the ways that people and spreadsheets save tables.

import { linesOf, spread } from "./harness.js";

const NAMES = [
  "CustomerId",
  "city",
  "balance",
  "visit_count",
  "share",
  "active",
  "joined",
  "zip",
  "y",
];

/** No number has three decimals, and the first dates leave day and month open. */
export const ROWS = linesOf(48, (row) => ({
  CustomerId: String(9007199254740992n + BigInt(row)),
  city: row === 7 ? "" : ["Malmö", "New York", "Oslo"][row % 3],
  balance: row === 5 ? "" : String(Math.round(spread(row, 37) * 400_000 - 50_000) / 100),
  visit_count: String(900 + row * 70),
  share: String(spread(row, 53)),
  active: String(row % 5 < 2),
  joined: `2024-0${1 + (row % 9)}-${String(2 + (row % 26)).padStart(2, "0")}`,
  zip: ["007", "07", "7"][row % 4 === 0 ? 0 : row % 3],
  y: spread(row, 37) > 0.5 ? "stays" : "leaves",
}));

/** The header and the rows, with names and cells spelt another way. */
export function respell({ cells = {}, name = (text) => text } = {}) {
  const cellOf = (row, column) => cells[column]?.(row[column]) ?? row[column];
  return [NAMES.map(name), ...ROWS.map((row) => NAMES.map((column) => cellOf(row, column)))];
}

function save({ separator = ",", quoteAll = false, pad = "", ...spelling } = {}) {
  const spell = (text) =>
    quoteAll || text.includes(separator) || (separator === " " && text === "") ? `"${text}"` : text;
  const line = (texts) => texts.map(spell).join(separator + pad);
  return `${respell(spelling).map(line).join("\n")}\n`;
}

const numbers = (spell) => {
  const unlessEmpty = (text) => text && spell(text);
  return { balance: unlessEmpty, visit_count: unlessEmpty, share: unlessEmpty };
};
const inLocale = (locale) => (text) => Number(text).toLocaleString(locale);
const money = (locale, currency, currencySign = "standard") => ({
  balance: (text) =>
    text && Number(text).toLocaleString(locale, { style: "currency", currency, currencySign }),
});
const dates = (spell) => ({ joined: (text) => spell(...text.split("-")) });
const named = (locale, month) => ({
  joined: (text) =>
    new Date(text).toLocaleDateString(locale, {
      day: "numeric",
      month,
      year: "numeric",
      timeZone: "UTC",
    }),
});
const gaps = (word) => ({ city: (text) => text || word, balance: (text) => text || word });
const truths = (no, yes) => ({ active: (text) => (text === "true" ? yes : no) });

export const CLEAN = save();
export const WITH_PERCENT = save({ cells: { share: (text) => `${Math.round(text * 100)}%` } });
const [HEADER] = CLEAN.split("\n");

/** Other spellings of names and cells, which any format can hold. */
export const RESPELT = {
  "thousands commas": { cells: numbers(inLocale("en-US")) },
  "German numbers": { separator: ";", cells: numbers(inLocale("de-DE")) },
  "French numbers": { separator: ";", cells: numbers(inLocale("fr-FR")) },
  "Swiss numbers": { cells: numbers(inLocale("de-CH")) },
  "Swedish numbers": { separator: ";", cells: numbers(inLocale("sv-SE")) },
  exponents: { cells: numbers((text) => Number(text).toExponential().toUpperCase()) },
  dollars: { cells: money("en-US", "USD") },
  "debts in brackets": { cells: money("en-US", "USD", "accounting") },
  euros: {
    separator: ";",
    cells: { ...numbers(inLocale("de-DE")), ...money("de-DE", "EUR") },
  },
  "a header in capitals": { name: (text) => text.toUpperCase() },
  "a padded header of words": { name: (text) => ` ${text.replace("_c", " C")} ` },
  "padded values": {
    cells: { city: (text) => ` ${text} `, ...numbers((text) => ` ${text}\t`) },
  },
  "values in capitals": { cells: { city: (text) => text.toUpperCase() } },
  ...Object.fromEntries(
    ["NA", "N/A", "NULL", "nan", "?", "-"].map((word) => [
      `gaps as ${word}`,
      { cells: gaps(word) },
    ]),
  ),
  ...Object.fromEntries(
    [
      ["FALSE", "TRUE"],
      ["No", "Yes"],
      ["N", "Y"],
      ["f", "t"],
      ["0", "1"],
    ].map(([no, yes]) => [`${no} and ${yes}`, { cells: truths(no, yes) }]),
  ),
  "the day first": { cells: dates((year, month, day) => `${day}.${month}.${year}`) },
  "the month first": { cells: dates((year, month, day) => `${+month}/${+day}/${year}`) },
  "dates with a clock": { cells: dates((...parts) => `${parts.join("/")} 12:00:00 AM`) },
  "short month names": { cells: named("en-GB", "short") },
  "long month names": { cells: named("en-US", "long") },
};

/** Each must give the clean file's result. */
export const RESAVED = {
  "a BOM": `\uFEFF${CLEAN}`,
  "UTF-16": Buffer.from(`\uFEFF${save({ separator: "\t" })}`, "utf16le"),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  "accents apart from their letters": CLEAN.normalize("NFD"),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  semicolons: save({ separator: ";" }),
  bars: save({ separator: "|" }),
  spaces: save({ separator: " " }),
  "runs of spaces": save({ separator: " ", pad: "   " }).replaceAll("\n", " \n  "),
  "a sep= line": `sep=:\n${save({ separator: ":" })}`,
  "padded quoted cells": save({ quoteAll: true, pad: " " }),
  "German numbers between commas": save({ cells: numbers(inLocale("de-DE")) }),
  "a title": `Customers, spring 2024\n\n${CLEAN}`,
  "a title as wide as the table": `Customers,,,,,,,,\n,,,,,,,,\n${CLEAN}`,
  "export details": `Exported:,2024-05-01\nRows:,48\n\n${CLEAN}`,
  "a totals row": `${CLEAN}Total,,71234.5,122160,,,,,\n`,
  "empty rows": `${CLEAN.replace(HEADER, `${HEADER}\n\n,,,,,,,,`)},,,,,,,,\n`,
  "empty columns": CLEAN.replace(/^.+$/gm, ",$&,,"),
  "a separator after each row": CLEAN.replace(/(?<=stays|leaves)$/gm, ","),
  "a separator after the header": CLEAN.replace(HEADER, `${HEADER},`),
  "a few values in another case": CLEAN.replace("Oslo", "OSLO").replace("stays", "Stays"),
  ...Object.fromEntries(Object.entries(RESPELT).map(([name, spelling]) => [name, save(spelling)])),
};
