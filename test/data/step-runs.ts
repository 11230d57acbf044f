// Runs one step of a golden case on CSV text.

import { DataLog } from "../../src/data/log.js";
import { prepareOptions, prepareRows } from "../../src/data/prepare/index.js";
import { openTable } from "../../src/data/readers/index.js";
import { schemaOptions } from "../../src/data/schema/field.js";
import { SchemaSurvey } from "../../src/data/schema/infer.js";
import { parseTable } from "../../src/data/schema/parse.js";
import { applySteps, fitSteps, inputFields } from "../../src/data/steps.js";
import { selectRows } from "../../src/data/table.js";
import { range } from "../../src/support/lists.js";
import { read } from "./helpers.js";

function typed(raw, schema) {
  return { raw, ...parseTable(raw, schema) };
}

/** Cells row by row, with null for a missing value. Zero loses its sign, as it does in JSON. */
function rowsOf(table, rowCount) {
  const plain = (value) => (typeof value === "number" ? value + 0 : value);
  return range(rowCount).map((row) =>
    Array.from(table.values(), (column) => (Number.isNaN(column[row]) ? null : plain(column[row]))),
  );
}

/** Fits transforms on CSV text, which is cut into batches of `batchSize` rows. */
export async function fitOnText(text, choices, { schema = {}, batchSize = 1e9 } = {}) {
  const raw = await read(text);
  const survey = new SchemaSurvey(raw.names, schemaOptions.parse(schema), []);
  survey.add(raw);
  const fields = survey.finish().map(({ field }) => field);
  async function* batches() {
    for (let start = 0; start < raw.rowCount; start += batchSize) {
      const rows = range(raw.rowCount).slice(start, start + batchSize);
      yield typed(selectRows(raw, rows), fields);
    }
  }
  const log = new DataLog();
  const steps = await fitSteps(choices, inputFields(fields, []), { batches }, ["transforms"], log);
  return { schema: fields, steps, log };
}

/** What fitted steps make of a batch. A bad row is null, and its problem is listed. */
export function applyTo(raw, { schema, steps }, log = new DataLog()) {
  const batch = typed(raw, schema);
  const table = applySteps(steps, batch, log);
  const rows = rowsOf(table, raw.rowCount);
  return {
    table,
    problems: batch.problems,
    rows: rows.map((cells, row) => (batch.problems.has(row) ? null : cells)),
  };
}

export async function runRowWise({ name, options, fit, later, schema }) {
  const fitted = await fitOnText(fit, [{ [name]: options }], { schema });
  const { rows, problems } = applyTo(await read(later), fitted);
  const rejected = Object.fromEntries(Array.from(problems, ([row, { code }]) => [row, code]));
  return { ...describeFields(fitted.steps[0].fields), rows, rejected };
}

/** `write` saves a file and gives its path. */
export async function runCrossRow({ name, options, fit, schema, files }, write) {
  const log = new DataLog();
  const { stream, stages } = await prepareRows(
    await openTable({ path: write("input.csv", fit) }, log),
    prepareOptions.parse([{ [name]: options }]),
    {
      schema: schemaOptions.parse(schema),
      resolvePath: (file) => write(file, files[file]),
      memoryLimit: 2 ** 28,
      log,
    },
  );
  const { fields } = stages.at(-1);
  const rows = [];
  for await (const batch of stream.batches) {
    rows.push(...rowsOf(parseTable(batch, fields).table, batch.rowCount));
  }
  return { ...describeFields(fields), rows, rejected: {} };
}

function describeFields(fields) {
  return { columns: fields.map(({ name }) => name), types: fields.map(({ type }) => type) };
}
