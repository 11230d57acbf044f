// Settles the types of a stream's columns, reading ahead no further than it must.

import { quote, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { counted } from "../log.js";
import type { TableStream } from "../readers/index.js";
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
    this.fields = stream.names.map((name) => ({ field: { name, type: "string" } }));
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
    const wanted = Math.min(SAMPLE_ROWS, MOST_SAMPLE_CELLS / this.stream.names.length);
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
    const names = this.isComplete ? [] : this.#watchedNames();
    const declared = Object.entries(this.request.declared).filter(([name]) => names.includes(name));
    const survey = new SchemaSurvey(names, Object.fromEntries(declared), this.request.targets);
    for (const batches of [this.#head.splice(0), { [Symbol.asyncIterator]: () => this.#rest }]) {
      for await (const batch of batches) {
        survey.add(withColumns(batch, names));
        yield batch;
      }
    }
    const final = new Map(survey.finish().map((one) => [one.field.name, one]));
    this.fields = this.fields.map((one) => final.get(one.field.name) ?? one);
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

  /** One column's marks can settle another's, so the columns that show any are watched too. */
  #watchedNames(): string[] {
    const typed = new Set(this.request.typed);
    const watched = this.fields.filter(
      ({ field }) => typed.has(field.name) || field.decimal || field.thousands || field.format,
    );
    return watched.map(({ field }) => field.name);
  }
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
