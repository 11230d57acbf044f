import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { DataLog } from "../../src/data/log.js";
import { openTable } from "../../src/data/readers/index.js";
import { Quantiles } from "../../src/data/summaries/quantiles.js";

async function outcomeOf(source) {
  const rows = [];
  const log = new DataLog({ onBadRow: "skip" });
  try {
    for await (const { cells, lines } of (await openTable(source, log)).batches) {
      const columns = [...cells];
      rows.push(...Array.from(lines, (line, row) => [line, ...columns.map((all) => all[row])]));
    }
  } catch (error) {
    return { rows: rows.join("\n"), count: rows.length, code: error.code };
  }
  return { rows: rows.join("\n"), count: rows.length };
}

test.each([
  ["\n", "", undefined],
  ["\r\n", "", undefined],
  ["\n", '1,"open', "unclosed-quote"],
])("a file scanned ahead reads as a pipe does (%j, %j)", async (lineEnd, tail, code) => {
  const lines = Array.from(
    { length: 20_000 },
    (_, row) => `${row / 7},"Müller, ${row % 9} Road",${row}`,
  );
  lines[9000] = "ragged";
  const bytes = Buffer.from(["a,b,c", ...lines, tail].join(lineEnd));
  const folder = mkdtempSync(join(tmpdir(), "lathe-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "table.csv");
  writeFileSync(path, bytes);

  const outcome = await outcomeOf({ path });
  expect(bytes.length).toBeGreaterThan(11 * 64 * 1024);
  expect(outcome.code).toBe(code);
  expect(outcome.count).toBeGreaterThanOrEqual(19_998);
  expect(outcome).toEqual(await outcomeOf({ path: "-", stdin: Readable.from([bytes]) }));
});

test.each([2, 1000, 1100, 9000])("background merges of %i different values are exact", (count) => {
  const values = Float64Array.from({ length: 30_001 }, (_, row) => ((row * 7919) % count) - 5);
  const quantiles = new Quantiles();
  quantiles.addAll(values);
  const sorted = values.toSorted();
  const shares = [0, 0.25, 0.5, 0.75, 1];
  expect(quantiles.atEach(shares)).toEqual(shares.map((share) => sorted[share * 30_000]));
});
