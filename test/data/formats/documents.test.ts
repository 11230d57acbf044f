import { PassThrough } from "node:stream";
import { describe, expect, test } from "vitest";
import { DataLog } from "../../../src/data/log.js";
import { openSource } from "../../../src/data/source.js";
import { range } from "../../../src/support/lists.js";
import { refusal } from "../../workflows/harness.js";
import { codesOf, piped, rowsOf, skipping } from "./helpers.js";

const NESTED = {
  json: `{"note": "two", "result": {"items": [
    {"id": 9007199254740993, "bill": {"mm": 1.50}, "name": "café, \\"x\\""},
    {"id": "007", "bill": null, "name": "tea"}]}}`,
  jsonl: `{"id": 9007199254740993, "bill": {"mm": 1.50}, "name": "café, \\"x\\""}
    {"id": "007", "name": "tea"}\n`,
  yaml: `---\nitems:\n- id: 9007199254740993\n  bill: {mm: 1.50}\n  name: 'café, "x"'
- {id: 007, bill: ~, name: tea}\n`,
  xml: `<?xml version="1.0"?><r xmlns:p="urn:p"><note>two</note><items>
    <p:item id="9007199254740993"><bill><mm>1.50</mm></bill><name>caf&#233;, <![CDATA["x"]]></name></p:item>
    <p:item id="007"><bill/><name>tea</name></p:item></items></r>`,
};
const FLAT = ["id|bill.mm|name", '9007199254740993|1.50|café, "x"', "007||tea"];

describe.each(Object.entries(NESTED))("%s", (format, text) => {
  test("is recognised and flattened without options, digit for digit", async () => {
    expect(await rowsOf(text)).toEqual(FLAT);
  });

  test.each([
    ["byte by byte", [...Buffer.from(text)].map((byte) => Buffer.of(byte))],
    ["in UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["in Windows-1252", Buffer.from(text, "latin1")],
    ["with a BOM and CRLF", `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ])("reads the same %s", async (_, content) => {
    expect(await rowsOf(content, format)).toEqual(FLAT);
  });

  test("selects, renames and fills in fields", async () => {
    const fields = { code: "id", length: { path: "bill.mm", default: 0 } };
    const rows = await rowsOf(text, { [format]: { fields } });
    expect(rows).toEqual(["code|length", "9007199254740993|1.50", "007|0"]);
  });

  test("refuses a path that no record has, with the nearest", async () => {
    const error = await refusal(piped(text, { [format]: { fields: ["bill.nm"] } }));
    expect(error).toMatchObject({ code: "field-not-found", hint: 'Did you mean "bill.mm"?' });
  });

  test("warns of a path that only ever gives its default", async () => {
    const { log } = await piped(text, { [format]: { fields: { nm: { default: 1 } } } });
    expect(codesOf(log)).toEqual(["field-not-found"]);
  });
});

test.each([
  ["one record", '{"a": 1, "b": [2, 3]}', ["a|b[0]|b[1]", "1|2|3"]],
  ["documents in a row", '{\n"a": 1\n}\n{\n"a": 2\n}', ["a", "1", "2"]],
  ["lists under a header", '[["a", "b"], [1, 2]]', ["a|b", "1|2"]],
  ["lists without one", "[[1, 2]]", ["column1|column2", "1|2"]],
  ["a list for each column", '{"a": [1, 2], "b": [3, 4]}', ["a|b", "1|3", "2|4"]],
  ["records by id", '{"p": {"a": 1}, "q": {"a": 2}}', ["key|a", "p|1", "q|2"]],
  ["keys that are numbers", '[{"z": 1, "2020": 2, "__proto__": 3}]', ["z|2020|__proto__", "1|2|3"]],
  ["Python's words", '[{"a": NaN, "b": -Infinity, "c": true}]', ["a|b|c", "|-Infinity|true"]],
  ["comments and a last comma", '[ // one\n{"a": 1,},]', ["a", "1"]],
  ["a key that the first lacks", '[{"a": 1, "c": 3}, {"a": 1, "b": 2}]', ["a|b|c", "1||3", "1|2|"]],
])("JSON with %s", async (_, text, rows) => {
  expect(await rowsOf(text, "json")).toEqual(rows);
});

test.each([
  ["one record", "<rows><row><a>1</a><b>2</b></row></rows>", ["a|b", "1|2"]],
  ["a unit", '<r><m unit="g">5</m><t>x</t><t>y</t></r>', ["m.unit|m|t|t[1]", "g|5|x|y"]],
  [
    "named fields",
    '<t><r><field name="a">1</field></r><r><field name="a"/></r></t>',
    ["a", "1", ""],
  ],
])("XML with %s", async (_, text, rows) => {
  expect(await rowsOf(text, "xml")).toEqual(rows);
});

test("YAML merges anchors, and takes a record from each document", async () => {
  expect(await rowsOf("- &x {a: 1, b: 2}\n- {<<: *x, b: 3}", "yaml")).toEqual([
    "a|b",
    "1|2",
    "1|3",
  ]);
  expect(await rowsOf("a: 1\n---\na: no\n", "yaml")).toEqual(["a", "1", "no"]);
});

test("XML reports elements beside the records", async () => {
  const { log } = await piped('<z><cat a="1"/><cat a="2"/><dog a="3"/></z>');
  expect(codesOf(log)).toEqual(["elements-left-out"]);
});

describe.each([
  ["json", (records) => `{"data":[${records.map((record) => JSON.stringify(record))}]}`],
  [
    "xml",
    (records) =>
      `<d>${records.map(({ a, late }) => `<r a="${a}"${late ? ' late="x"' : ""}/>`).join("")}</d>`,
  ],
])("a long list in %s", (format, write) => {
  const text = write([...range(2500).map((a) => ({ a })), { a: 2500, late: "x" }]);

  test("keeps a key that only the last record has, and numbers the records", async () => {
    const { rows, lines } = await piped(text, format);
    expect([rows[0], rows[1], rows.at(-1)]).toEqual(["a|late", "0|", "2500|x"]);
    expect(lines).toEqual(range(2501).map((index) => index + 1));
  });

  test("streams to a model before the document has ended", async () => {
    const stdin = new PassThrough();
    stdin.write(text.slice(0, -100));
    const stream = await openSource("-", { stdin, wanted: ["a"] }, new DataLog());
    const { value } = await stream.batches[Symbol.asyncIterator]().next();
    expect(value.cells[0].slice(0, 2)).toEqual(["0", "1"]);
    stream.close();
  });
});

test("records chooses among several lists", async () => {
  const json = '{"cats": [{"a": 1}], "dogs": [{"a": 2}]}';
  const xml = '<z><cat a="1"/><cat a="1"/><dog a="2"/><dog a="2"/></z>';
  expect(await rowsOf(json, { json: { records: "dogs" } })).toEqual(["a", "2"]);
  expect(await rowsOf(xml, { xml: { records: "z/dog" } })).toEqual(["a", "2", "2"]);
  for (const text of [json, xml]) {
    expect((await refusal(piped(text))).code).toBe("several-lists");
  }
  const error = await refusal(piped(json, { json: { records: "dog" } }));
  expect(error.hint).toBe('Did you mean "dogs"?');
});

test.each([2, 1500])(
  "a list of %i records beside another is read with a warning",
  async (count) => {
    const data = range(count).map((a) => ({ a }));
    const { lines, log } = await piped(JSON.stringify({ data, links: [{ to: 1 }] }));
    expect([lines.length, codesOf(log)]).toEqual([count, ["several-lists"]]);
  },
);

test("a broken line of JSON Lines is a bad row", async () => {
  const text = '{"a": 1}\n{"a": \n\n7\n{"a": 1, "a": 2}\n{"a": 2}\n';
  expect((await refusal(piped(text, "jsonl"))).at.line).toBe(2);
  const { rows, lines, log } = await piped(text, "jsonl", skipping());
  expect([rows, lines, log.rejected]).toEqual([["a", "1", "2"], [1, 6], 3]);
});

const laughs = range(9).map(
  (level) => `l${level + 1}: &l${level + 1} [${Array(9).fill(`*l${level}`)}]`,
);
const withEntity = (definition) => `<!DOCTYPE r [<!ENTITY e ${definition}>]>\n<r><a>&e;</a></r>`;

test.each([
  ["bad-json", 2, "json", '[{"a": 1},\n{"a": 007}]'],
  ["bad-json", 2, "json", '[{"a": 1},\n{"a": "cut'],
  ["bad-yaml", 2, "yaml", "- a: 1\n- a: *unknown"],
  ["bad-xml", 2, "xml", "<r>\n<a>1</b></r>"],
  ["bad-xml", 2, "xml", withEntity('"text"')],
  ["bad-xml", 2, "xml", withEntity('SYSTEM "other.xml"')],
  ["too-deep", 1, "json", "[".repeat(100_000)],
  ["too-deep", 1, "xml", "<a>".repeat(100_000)],
  ["too-deep", 1, "yaml", `${"[".repeat(100)}${"]".repeat(100)}`],
  ["too-many-aliases", 7, "yaml", ["l0: &l0 [x]", ...laughs].join("\n")],
  ["too-many-columns", 1, "jsonl", JSON.stringify({ a: range(100_001) })],
  ["row-too-long", 1, "json", `[{"a": "${"x".repeat(17 * 2 ** 20)}"}]`],
  ["row-too-long", 1, "xml", `<r><a>${">".repeat(17 * 2 ** 20)}</a></r>`],
])("refuses with %s at line %i of %s", async (code, line, format, text) => {
  expect(await refusal(piped(text, format))).toMatchObject({ code, at: { line } });
});
