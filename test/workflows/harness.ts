import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { parse } from "csv-parse/sync";
import { afterAll, expect } from "vitest";
import { LatheError, predict, train } from "../../src/index.js";

/** A folder that lasts for one test file. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), "lathe-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  const path = (name) => join(folder, `${count++}-${name}`);
  const write = (name, content) => {
    const file = path(name);
    writeFileSync(file, content);
    return file;
  };
  /** Trains on CSV text whose target is `y`. */
  const trainOn = (text, request = {}) =>
    train({ source: write("data.csv", text), target: "y", out: path("model.zip"), ...request });
  return { folder, path, write, trainOn };
}

export const csv = (header, lines) => `${[header, ...lines].join("\n")}\n`;

export const linesOf = (count, line) => Array.from({ length: count }, (_, row) => line(row));

/** Evenly spread over 0 to 1, without a random generator. Each `step` gives another order. */
export const spread = (row, step) => ((row * step) % 101) / 100;

export const COLUMNS = "id,a,b,colour,y";

/** Rows whose target is `label` of a score that a network can learn from `a`, `b` and `colour`. */
export function sampleLines(count, label) {
  return linesOf(count, (row) => {
    const [a, b] = [spread(row, 37), spread(row * row, 53)];
    const colour = ["red", "green", "blue"][row % 3];
    const score = a + b - 1.1 + (colour === "red" ? 0.3 : 0);
    return `r${row},${a},${b},${colour},${label(score)}`;
  });
}

export const asClass = (score) => (score > 0 ? "yes" : "no");
export const asPrice = (score) => Math.round(500_000 + 250_000 * score);

export function collector() {
  const chunks = [];
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      done();
    },
  });
  return { stream, text: () => Buffer.concat(chunks).toString() };
}

/** Pipes text through `predict`. */
export async function predictText(model, text, request = {}) {
  const output = collector();
  const stdin = Readable.from([text]);
  const result = await predict({ model, stdin, stdout: output.stream, ...request });
  return { ...result, text: output.text() };
}

export const recordsOf = (text) => parse(text, { columns: true });

export const bytesOf = (file) => readFileSync(file);

/** The foreseen error that the work must end in. */
export async function refusal(work) {
  const error = await work.then(
    () => "no error",
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(LatheError);
  return error;
}
