import { expect, test } from "vitest";
import { readDisplay } from "../../src/ui/read-display.js";

const HALF = {
  source: "a\u001b.csv",
  pass: 1,
  bytes: 1024 ** 2,
  totalBytes: 2 * 1024 ** 2,
  rows: 12_000,
  totalRows: null,
  seconds: 2,
};

function shown(terminal, times) {
  const writes = [];
  const display = readDisplay({ write: (text) => writes.push(text) }, terminal);
  for (const seconds of times) {
    display.update(HALF, seconds);
  }
  display.clear();
  return writes;
}

test("a log gets a plain line every ten seconds", () => {
  const line = "Reading a\\u001b.csv: 1.0 MiB of 2.0 MiB, 12,000 rows, 512.0 KiB/s, 2.0 s left\n";
  expect(shown(null, [1, 10, 11, 19, 21])).toEqual([line, line]);
});

test.each([30, 100])("a terminal of %i columns gets a bar that fits, and is cleared", (columns) => {
  const [frame, last, ...others] = shown({ columns, rows: 24, colourDepth: 1 }, [1, 1.01]);
  expect(frame).toMatch(/█+░+ {2}50% {2}1\.0 MiB/);
  expect(frame.replace(last, "").length).toBeLessThan(columns);
  expect([last, others]).toEqual(["\r\u001b[K", []]);
});
