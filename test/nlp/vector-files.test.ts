import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { exportVectors, openVectors, UserError } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { linesOf, refusal, workspace } from "../workflows/harness.js";

const { path, write } = workspace();
const fixture = (name) => packagePath("test", "fixtures", "word-vectors", name);
const open = (content, options) => openVectors(write("vectors", content), options);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const floats = (...values) => Float32Array.from(values);
const binary = (header, rows) =>
  Buffer.concat([
    Buffer.from(`${header}\n`),
    ...rows.flatMap(([word, ...values]) => [
      Buffer.from(`${word} `, "latin1"),
      Buffer.from(floats(...values).buffer),
    ]),
  ]);

describe("reading", () => {
  const text = readFileSync(fixture("vectors.txt"), "utf8");

  test.each([
    ["binary", readFileSync(fixture("vectors.bin"))],
    ["binary", gzipSync(readFileSync(fixture("vectors.bin")))],
    ["glove", text.slice(text.indexOf("\n") + 1)],
    ["text", `\uFEFF${text.replaceAll("\n", " \r\n")}\r\n`],
    ["text", text.replaceAll(" ", "\t").trim()],
  ])("form %#, %s, gives what gensim's text file does", async (format, content) => {
    const expected = await openVectors(fixture("vectors.txt"));
    expect(expected.vectors).toMatchObject({ size: 8, words: expect.arrayContaining(["東京"]) });
    expect(await open(content)).toEqual({ ...expected, format });
  });

  test("a Deeplearning4j zip gives its words and their counts", async () => {
    const entries = {
      "syn0.txt": Buffer.from("2 2 0\nB64:Y2Fmw6k= 1 2\nB64:aXQ= 3 4E-1\n"),
      "frequencies.txt": Buffer.from("B64:aXQ= 7.0 0\nB64:Y2Fmw6k= 9.0 0\n"),
    };
    const { vectors } = await open(zipSync(entries));
    expect(vectors).toMatchObject({ words: ["café", "it"], counts: [9, 7] });
    expect(vectors.values).toEqual(floats(1, 2, 3, 0.4));
  });

  test.each(["2 2\n", ""])("a word may hold spaces and numbers, after %j", async (header) => {
    const { vectors } = await open(`${header}ice cream 0.1 0.2\nroute 66 0.3 0.4\n`);
    expect(vectors.words).toEqual(["ice cream", "route 66"]);
    expect(vectors.values).toEqual(floats(0.1, 0.2, 0.3, 0.4));
  });

  test("a word with broken bytes costs no other word its vector", async () => {
    const rows = [
      ["caf\xc3", 0.1, 0.2],
      ["caf", 0.3, 0.4],
    ];
    const opened = await open(binary("2 2", rows));
    expect(codesOf(opened)).toEqual(["broken-word"]);
    expect(opened.vectors.vectorOf("caf")).toEqual(floats(0.3, 0.4));
  });

  test("a repeated word keeps its first vector", async () => {
    const opened = await open("a 1 2\nb 3 4\na 5 6\n");
    expect(codesOf(opened)).toEqual(["repeated-word"]);
    expect(opened.vectors.values).toEqual(floats(1, 2, 3, 4));
  });

  test.each([1, 999_999_999_999])("a header that claims %i of 2 words is named", async (count) => {
    const { vectors, warnings } = await open(`${count} 2\na 1 2\nb 3 4\n`);
    expect(vectors.words).toEqual(["a", "b"]);
    expect(warnings[0].message).toMatch(`vectors: the header says ${count} word`);
  });

  const rows = linesOf(9, (row) => [`word${row}`, 0.1 + row, 0.7, -0.3]);
  test.each([
    ["2 2\na 1 2 3\nb 4 5 6\n", "line 1: the header says 2 values for each word, but the lines"],
    ["2 9\né 1 2 3\né2 4 5 6\n", "line 1: the header says 9 values"],
    ["3 2\na 1 2\nb 3 4\nc 5", "line 4: expected 2 values, found 1"],
    ["a 1 2\nb nan 4\n", 'line 2: expected 2 finite numbers after the word, found "nan"'],
    [binary("9 2", rows), "the header says 9 words of 2 values, but"],
    [binary("9 4", rows), "the header says 9 words of 4 values, but"],
    [binary("9 3", rows).subarray(0, -2), "ends in the middle of vector 9"],
    ["", "it holds no vectors"],
    ["Just some words.\nAnd more.\n", "not a file of word vectors"],
    ["PK\x03\x04 and no more", "the zip is damaged"],
  ])("bad file %# is refused", async (content, message) => {
    const error = await refusal(open(content));
    expect(error).toBeInstanceOf(UserError);
    expect(error.message).toContain(message);
  });

  test("a limit stops the reading, so that an endless stream will do", async () => {
    function* endless() {
      for (let first = 0; ; first += 1000) {
        yield linesOf(1000, (row) => `w${first + row} ${first + row} 0.5\n`).join("");
      }
    }
    const { vectors } = await openVectors("-", { stdin: Readable.from(endless()), limit: 30_000 });
    expect(vectors.values.filter((_, at) => at % 2 === 0)).toEqual(
      Float32Array.from({ length: 30_000 }, (_, row) => row),
    );
  });
});

describe.each([
  ["out.txt", "text"],
  ["out.bin.gz", "binary"],
  ["out.vec", "fasttext"],
  ["out", "glove"],
])("exporting to %s", (name, format) => {
  const request = format === "glove" ? { format } : {};

  test("keeps every bit, over many chunks", async () => {
    const rows = linesOf(3000, (row) => [`w${row}`, ...linesOf(9, (at) => (row - 9.1) * 7 ** -at)]);
    const model = write("many", binary("3000 9", rows));
    const out = path(name);
    expect(await exportVectors({ model, out, ...request })).toMatchObject({ format, words: 3000 });
    const { vectors, warnings } = await openVectors(out);
    expect(warnings).toEqual([]);
    expect(vectors.values).toEqual(Float32Array.from(rows.flatMap((row) => row.slice(1))));
  });

  test("keeps a word with a space apart from the others", async () => {
    const model = write("spaces", "ice cream 0.1 0.2\nice_cream 0.3 0.4\n");
    const out = path(name);
    expect(codesOf(await exportVectors({ model, out, ...request }))).toEqual(["renamed-word"]);
    expect((await openVectors(out)).vectors.words).toEqual(["ice_cream_", "ice_cream"]);
  });
});

test("an export never replaces its source", async () => {
  const model = write("own.txt", "a 1 2\n");
  expect((await refusal(exportVectors({ model, out: model }))).code).toBe("output-is-input");
});
