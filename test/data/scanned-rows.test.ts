import { Readable } from "node:stream";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import { encodeRows } from "../../src/data/encoded-rows.js";
import { fitPipeline } from "../../src/data/fit.js";
import { asLaterFile } from "../../src/data/later-file.js";
import { DataLog } from "../../src/data/log.js";
import { openTable } from "../../src/data/readers/index.js";
import { scanRows } from "../../src/data/readers/scan-rows.js";
import { RowStore, rowsAt } from "../../src/data/row-store.js";
import { scanOf } from "../../src/data/scanned-cells.js";
import { schemaOptions } from "../../src/data/schema/field.js";
import { settleRows } from "../../src/data/training-rows.js";
import { addon } from "../../src/engine/addon.js";
import { UserError } from "../../src/support/errors.js";

const scanner = { isOn: true, batches: 0 };

beforeEach(() => {
  scanner.isOn = true;
  const original = addon().scanRows;
  const spy = vi.spyOn(addon(), "scanRows").mockImplementation((...given) => {
    const rows = scanner.isOn ? original(...given) : undefined;
    scanner.batches += rows === undefined ? 0 : 1;
    return rows;
  });
  return () => spy.mockRestore();
});

const ODD_CELLS = [
  ...["", " ", "NA", "null", "-", "007", "-0", "-0.0", "+5", "5.", ".5", " 7", "1e3", "1E-400"],
  ...["1e999", "1e", "1,5", "1,234", "1.234", "12%", "$4", "9007199254740993", "3000000000", "４"],
  ...["Total", 'say "hi"', "two\nlines", "two\r\nlines", "猫", "\u00a0", "2024-01-31", "1.0"],
];

const KINDS = [
  (draw) => String(draw % 2),
  (draw) => String((draw % 40) - 20),
  (draw) => String(draw),
  (draw) => (draw % 9).toFixed(1),
  (draw) => (((draw % 9000) + 1000) / 1000).toFixed(3),
  (draw) => ((draw % 3000) / 1000).toFixed(3),
  (draw) => (draw / 7 - 1e5).toFixed(draw % 12),
  (draw) => String(Math.sin(draw) * 10 ** ((draw % 30) - 15)),
  (draw) => `${draw % 50},${draw % 7}`,
  (draw) => ["Oslo", "oslo", "Ruiz, Jr.", "Müller", "NA"][draw % 5],
  (draw) => ["yes", "no"][draw % 2],
];

const DECLARED = [
  ...["integer", "double", "categorical", "string", "boolean"],
  ...[{ decimal: "," }, { min: 0 }, { type: "double", missing: ["1"] }],
  ...[{ type: "double", nullable: false }, { percent: "fraction" }],
  { type: "double", replace: [{ pattern: "1", with: "2" }] },
];

const tables = fc.record({
  kinds: fc.array(fc.constantFrom(...KINDS), { minLength: 2, maxLength: 4 }),
  oddCells: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom(...ODD_CELLS)), { maxLength: 6 }),
  oddLines: fc.array(fc.tuple(fc.nat(), fc.constantFrom("", "1", '5" disk', "1,2,3,4,5,6")), {
    maxLength: 2,
  }),
  separator: fc.constantFrom(",", ";", "\t", "|"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  quotesAll: fc.boolean(),
  endsLine: fc.boolean(),
  chunkBytes: fc.integer({ min: 300, max: 700 }),
  declared: fc.option(fc.constantFrom(...DECLARED), { freq: 2 }),
  onBadRow: fc.constantFrom("skip", "skip", "skip", undefined),
  memoryLimit: fc.constantFrom(undefined, undefined, 4000),
  seed: fc.integer({ min: 1, max: 1e6 }),
  rowCount: fc.integer({ min: 100, max: 200 }),
});

function write(table) {
  const { kinds, separator, lineEnd, rowCount } = table;
  let state = table.seed;
  const rows = Array.from({ length: rowCount }, (_, row) =>
    kinds.map((kind) => {
      state = (state * 48271) % 2147483647;
      return kind(state % 1_000_003, row);
    }),
  );
  for (const [row, column, cell] of table.oddCells) {
    rows[row % rowCount][column % kinds.length] = cell;
  }
  const quote = (cell) =>
    table.quotesAll || /["\n]/.test(cell) || cell.includes(separator)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const lines = rows.map((cells) => cells.map(quote).join(separator));
  for (const [row, line] of table.oddLines) {
    lines.splice(row % rowCount, 0, line);
  }
  const header = ["id", "y", "a", "b"].slice(0, kinds.length).join(separator);
  return Buffer.from([header, ...lines].join(lineEnd) + (table.endsLine ? lineEnd : ""));
}

/** All that can be observed of training on a table and then predicting it. */
async function outcomeOf(table, isOn) {
  scanner.isOn = isOn;
  const bytes = write(table);
  const chunks = [];
  for (let start = 0; start < bytes.length; start += table.chunkBytes) {
    chunks.push(bytes.subarray(start, start + table.chunkBytes));
  }
  const seen = [];
  const log = new DataLog({ onBadRow: table.onBadRow, onSkippedRow: (row) => seen.push(row) });
  const open = () => openTable({ path: "-", stdin: Readable.from(chunks) }, log);
  try {
    const stream = await open();
    const store = new RowStore(stream, { memoryLimit: table.memoryLimit });
    for await (const batch of stream.batches) {
      store.add(batch);
      seen.push([...batch.cells], [...batch.lines]);
    }
    const schema = schemaOptions.parse(table.declared ? { id: table.declared } : {});
    const settled = await settleRows(store, { targets: ["y"], schema }, log);
    const some = settled.positions.map((_, index) => index).filter((index) => index % 5 < 4);
    const pipeline = await fitPipeline(rowsAt(settled.rows, some), settled, log);
    const encoded = await encodeRows(pipeline, settled.rows, { onDisk: false }, log);
    seen.push(pipeline.toJSON(), encoded.inputs, encoded.truth);
    const expected = { schema: pipeline.toJSON().schema, needed: pipeline.neededColumns() };
    for await (const batch of asLaterFile(await open(), expected, log).batches) {
      seen.push(pipeline.encode(batch, log).inputs);
    }
    seen.push("finished");
  } catch (error) {
    if (!(error instanceof UserError)) {
      throw error;
    }
    seen.push(error.message, error.hint);
  }
  return [log.warnings(), log.rejected, ...seen];
}

async function expectSameOutcome(table) {
  const outcome = await outcomeOf(table, true);
  expect(outcome).toEqual(await outcomeOf(table, false));
  return outcome.at(-1) === "finished";
}

test("the scanner changes no cell, line, warning, error, pipeline or tensor", async () => {
  let finished = 0;
  await fc.assert(
    fc.asyncProperty(tables, async (table) => {
      finished += Number(await expectSameOutcome(table));
    }),
    { numRuns: 80, seed: 7 },
  );
  expect(finished).toBeGreaterThan(20);
  expect(scanner.batches).toBeGreaterThan(200);
}, 60_000);

test("nor does it in columns with too many values to count", async () => {
  const long = { oddLines: [], separator: ",", lineEnd: "\n", chunkBytes: 8000, seed: 1 };
  const kinds = [(_, row) => String(row), KINDS[0], KINDS[2], KINDS[7]];
  // One late repeat makes the ids numbers, and one late code makes the numbers text.
  for (const oddCells of [[], [[1400, 0, "1300"]], [[1400, 2, "007"]]]) {
    expect(await expectSameOutcome({ ...long, kinds, oddCells, rowCount: 1500 })).toBe(true);
  }
}, 60_000);

test("the scanner finds the cells that csv-parse finds, or declines", () => {
  const parts = [
    "1",
    "-2.50",
    "e",
    "é",
    " ",
    ",",
    ",",
    "\n",
    "\r\n",
    "\r",
    '"',
    '"x,\n""y"',
    '"7"',
  ];
  const pieces = fc.array(fc.constantFrom(...parts), { maxLength: 8 });
  fc.assert(
    fc.property(pieces, (chosen) => {
      const text = chosen.join("");
      const batch = scanRows(
        { file: "", names: ["a", "b"] },
        { text, separator: ",", firstLine: 1 },
      );
      fc.pre(batch !== undefined);
      const records = parse(text, { record_delimiter: ["\r\n", "\n", "\r"] });
      expect(Array.from(batch.lines, (_, row) => batch.cells.map((cells) => cells[row]))).toEqual(
        records,
      );
    }),
    { numRuns: 400, seed: 7 },
  );
});

test("the scanner rounds as Number does", () => {
  const spelling = fc.stringMatching(/^-?[1-9]\d{0,9}\.\d{1,14}(e-?\d\d?)?$/);
  fc.assert(
    fc.property(fc.array(spelling, { minLength: 1 }), (cells) => {
      const rows = { text: cells.join("\n"), separator: ",", firstLine: 1 };
      const { numbers } = scanOf(scanRows({ file: "", names: ["x"] }, rows).cells);
      expect([...numbers]).toEqual(cells.map(Number));
    }),
    { numRuns: 300, seed: 7 },
  );
});
