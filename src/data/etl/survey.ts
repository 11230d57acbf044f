// Settles the types of a stream's columns, reading ahead no further than it must.

import { quote, UserError } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { counted } from "../log.js";
import { gather, mapBatches } from "../passes.js";
import type { TableStream } from "../readers/index.js";
import { type RawRows, rowsAt } from "../row-store.js";
import { type Field, isText, type SchemaOptions } from "../schema/field.js";
import { type InferredField, SchemaSurvey } from "../schema/infer.js";
import type { RawTable } from "../table.js";
import { withColumns } from "./columns.js";

const SAMPLE_ROWS = 10_000;
const MOST_SAMPLE_CELLS = 1_000_000;

export interface SurveyRequest {
  readonly declared: SchemaOptions;
  readonly targets: readonly string[];
  /** The columns whose types matter. */
  readonly typed: readonly string[];
}

/** The types that a stream's first rows suggest. Walking `batches` surveys the other rows. */
export class StreamSurvey {
  readonly #head: RawTable[] = [];
  readonly #rest: AsyncIterator<RawTable>;
  #sampledRows = 0;
  /** Whether the sample was the whole stream. */
  isComplete = false;
  fields: readonly InferredField[];

  private constructor(
    private readonly stream: TableStream,
    private readonly request: SurveyRequest,
  ) {
    this.#rest = stream.batches[Symbol.asyncIterator]();
    this.fields = allAsText(stream.names);
  }

  static async start(stream: TableStream, request: SurveyRequest): Promise<StreamSurvey> {
    const survey = new StreamSurvey(stream, request);
    // Built in any case, since it refuses a schema that does not suit the header.
    const sample = new SchemaSurvey(stream.names, request.declared, request.targets);
    if (request.typed.length > 0) {
      await survey.#readSample(sample);
    }
    const fields = sample.finish();
    survey.fields = request.typed.length > 0 ? fields : survey.fields;
    return survey;
  }

  async #readSample(sample: SchemaSurvey): Promise<void> {
    const wanted = sampleSize(this.stream.names);
    while (this.#sampledRows <= wanted) {
      const next = await this.#rest.next();
      if (next.done === true) {
        this.isComplete = true;
        return;
      }
      sample.add(next.value);
      this.#head.push(next.value);
      this.#sampledRows += next.value.rowCount;
    }
  }

  /** Every row. Afterwards `fields` holds the types that all of them give. */
  async *batches(): AsyncGenerator<RawTable, void> {
    const names = this.isComplete ? [] : watchedNames(this.fields, this.request);
    const survey = surveyOf(names, this.request);
    for (const batches of [this.#head.splice(0), { [Symbol.asyncIterator]: () => this.#rest }]) {
      for await (const batch of batches) {
        survey.add(withColumns(batch, names));
        yield batch;
      }
    }
    this.fields = revised(this.fields, survey);
  }

  /** As `batches`, for work that relies on the sample. Fails at the end if that was misleading. */
  async *checkedBatches(): AsyncGenerator<RawTable, void> {
    const assumed = this.fields;
    yield* this.batches();
    for (const [index, { field }] of this.fields.entries()) {
      const before = describeReading(itemAt(assumed, index).field);
      const after = describeReading(field);
      if (before !== after && this.request.typed.includes(field.name)) {
        throw new UserError({
          code: "type-changed",
          at: { file: this.stream.file, column: field.name },
          message: `its first ${counted(this.#sampledRows, "row")} read as ${before}, but all its rows as ${after}, so the output cannot be trusted`,
          hint: `Declare ${quote(field.name)} in the schema as ${after}.`,
        });
      }
    }
  }
}

/** The types that a `StreamSurvey` ends with, for rows that can be read again. */
export async function surveyRows(
  rows: RawRows,
  request: SurveyRequest,
): Promise<readonly InferredField[]> {
  const sample = new SchemaSurvey(rows.names, request.declared, request.targets);
  if (request.typed.length === 0) {
    return allAsText(rows.names);
  }
  const sampled = Math.min(rows.rowCount, Math.floor(sampleSize(rows.names)) + 1);
  await gather(rowsAt(rows, Int32Array.from(range(sampled))), sample);
  const fields = sample.finish();
  if (rows.rowCount <= sampleSize(rows.names)) {
    return fields;
  }
  const names = watchedNames(fields, request);
  const survey = surveyOf(names, request);
  const watched = mapBatches(rows, (batch) => withColumns(batch, names));
  await gather(watched, survey);
  return revised(fields, survey);
}

function sampleSize(names: readonly string[]): number {
  return Math.min(SAMPLE_ROWS, MOST_SAMPLE_CELLS / names.length);
}

function allAsText(names: readonly string[]): InferredField[] {
  return names.map((name) => ({ field: { name, type: "string" } }));
}

/** One column's marks can settle another's, so the columns that show any are watched too. */
function watchedNames(fields: readonly InferredField[], request: SurveyRequest): string[] {
  const typed = new Set(request.typed);
  const watched = fields.filter(
    ({ field }) => typed.has(field.name) || field.decimal || field.thousands || field.format,
  );
  return watched.map(({ field }) => field.name);
}

function surveyOf(names: readonly string[], { declared, targets }: SurveyRequest): SchemaSurvey {
  const ofNames = Object.entries(declared).filter(([name]) => names.includes(name));
  return new SchemaSurvey(names, Object.fromEntries(ofNames), targets);
}

function revised(fields: readonly InferredField[], survey: SchemaSurvey): InferredField[] {
  const final = new Map(survey.finish().map((one) => [one.field.name, one]));
  return fields.map((one) => final.get(one.field.name) ?? one);
}

/** What decides a cell's value. Two fields with the same description read every cell alike. */
function describeReading({ type, decimal, format, missing = [] }: Field): string {
  const kind = isText(type) ? "categorical" : type.replace("long", "integer");
  const keys = [
    ...(decimal === "," ? ['decimal: ","'] : []),
    ...(format === undefined ? [] : [`format: ${quote(format)}`]),
    ...(missing.length === 0 ? [] : [`missing: [${missing.map(quote).join(", ")}]`]),
  ];
  return keys.length === 0 ? kind : `{ type: ${kind}, ${keys.join(", ")} }`;
}
