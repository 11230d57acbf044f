import { quote } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import { describeFilled } from "../inputs/filled.js";
import type { DataLog } from "../log.js";
import { loadScaling } from "../normalizers/scaling.js";
import { type Field, fieldNamed, isText, type Schema } from "../schema/field.js";
import { parseTable, withoutBadRows } from "../schema/parse.js";
import { describeStage, type Stage } from "../stages.js";
import {
  applySteps,
  checkColumns,
  inputFields,
  loadTransforms,
  planStep,
  type Step,
} from "../steps.js";
import {
  type Column,
  type Header,
  numberColumn,
  type RawTable,
  rawColumn,
  requireColumns,
} from "../table.js";
import { transforms } from "../transforms/index.js";
import type { DerivedField } from "../transforms/transform.js";
import { columnsRead } from "./columns.js";
import type { StoredEtl } from "./stored.js";

export interface EtlColumn {
  readonly field: Field;
  /** The cells are as the source wrote them, and not values of the field's type. */
  readonly isAsWritten: boolean;
  readonly values: Column;
}

export interface EtlBatch {
  readonly rowCount: number;
  readonly columns: readonly EtlColumn[];
}

/** The ETL, set up for one source's columns. */
export interface EtlRun {
  readonly fields: Schema;
  apply(batch: RawTable): EtlBatch;
}

type Scale = (values: Float64Array, log: DataLog) => Float64Array;

/** Takes rows through fitted steps and normalizers. It learns nothing from them. */
export class Etl {
  readonly stored: StoredEtl;
  readonly #steps: Step[] = [];
  readonly #scales = new Map<string, Scale>();
  readonly #outputs: readonly DerivedField[];

  static async load(stored: StoredEtl): Promise<Etl> {
    await loadTransforms(stored.steps.map(({ name }) => name));
    return new Etl(stored);
  }

  private constructor(stored: StoredEtl) {
    this.stored = stored;
    const sourceFields = inputFields(stored.schema, []);
    let fields: readonly DerivedField[] = sourceFields;
    for (const { name, options, state } of stored.steps) {
      const chosen = transforms.resolve({ [name]: options });
      checkColumns(chosen, fields, []);
      const step = planStep(chosen, chosen.entry.state.parse(state), fields, []);
      this.#steps.push(step);
      fields = step.fields;
    }
    for (const column of stored.scaled) {
      if (isText(fieldNamed(fields, column.name).type)) {
        throw new TypeError(`${quote(column.name)} holds text, which cannot be scaled`);
      }
      this.#scales.set(column.name, scaleOf(column));
    }
    const kept = new Set(fields.map(({ name }) => name));
    const leftBehind = sourceFields.filter(
      ({ name }) => stored.withheld.includes(name) && !kept.has(name),
    );
    this.#outputs = [...fields, ...leftBehind].map((field) =>
      this.#scales.has(field.name) ? { ...field, type: "double" } : field,
    );
  }

  /** The columns after each step. */
  get stages(): Stage[] {
    return this.#steps.map(({ entry, before, fields }) =>
      describeStage(entry.name, before, fields),
    );
  }

  /** The columns that a source must have. */
  get neededColumns(): string[] {
    const { schema, withheld } = this.stored;
    const used = new Set(this.#outputs.flatMap(({ sources }) => sources));
    return schema
      .map(({ name }) => name)
      .filter((name) => used.has(name) && !withheld.includes(name));
  }

  /** With `isTyped`, every column comes out as values, for a format that has types. */
  start(header: Header, { isTyped }: { isTyped: boolean }, log: DataLog): EtlRun {
    const { schema, withheld } = this.stored;
    requireColumns(header, this.neededColumns);
    warnOfStrangers(header, schema, log);
    const present = new Set(header.names);
    const outputs = this.#outputs.filter(
      ({ name }) => present.has(name) || !withheld.includes(name),
    );
    const parsed = this.#parsedColumns(isTyped ? outputs : []);
    const sources = schema.filter(({ name }) => present.has(name));
    const absent = schema.filter(({ name }) => !present.has(name));
    const typedSources = sources.filter(({ name }) => parsed.has(name));

    const apply = (raw: RawTable): EtlBatch => {
      const { table, problems } = parseTable(raw, typedSources);
      const origins = new Map<Column, Field>();
      for (const field of sources) {
        const column = table.get(field.name) ?? rawColumn(raw, field.name);
        table.set(field.name, column);
        origins.set(column, field);
      }
      for (const field of absent) {
        table.set(field.name, missingColumn(field, raw.rowCount));
      }
      const result = applySteps(this.#steps, { raw, table, problems }, log);
      const { rowCount } = withoutBadRows(raw, problems, log);

      const columns = outputs.map((field): EtlColumn => {
        const scale = this.#scales.get(field.name);
        const column = scale
          ? scale(numberColumn(result, field.name), log)
          : (result.get(field.name) ?? valueAt(table, field.name));
        const origin = origins.get(column);
        const isAsWritten = !isTyped && origin !== undefined && isSpeltAlike(origin, field);
        const all = isAsWritten ? rawColumn(raw, origin.name) : column;
        const isGood = (_value: unknown, row: number): boolean => !problems.has(row);
        return { field, isAsWritten, values: problems.size === 0 ? all : all.filter(isGood) };
      });
      return { rowCount, columns };
    };
    return { fields: outputs, apply };
  }

  #parsedColumns(typedOutputs: readonly DerivedField[]): Set<string> {
    const { schema, declared } = this.stored;
    const names = schema.map(({ name }) => name);
    const scaled = this.#outputs.filter(({ name }) => this.#scales.has(name));
    const behindOutputs = [...scaled, ...typedOutputs].flatMap(({ sources }) => sources);
    return new Set([...declared, ...columnsRead(this.#steps, names), ...behindOutputs]);
  }
}

/** A step may hand a column on under another type or time format, which changes how it is written. */
function isSpeltAlike(before: Field, after: Field): boolean {
  const isSameKind = before.type === after.type || (isText(before.type) && isText(after.type));
  return isSameKind && before.format === after.format && before.zone === after.zone;
}

function missingColumn({ type }: Field, rowCount: number): Column {
  return isText(type)
    ? new Array<null>(rowCount).fill(null)
    : new Float64Array(rowCount).fill(Number.NaN);
}

function scaleOf({ name, fill, scaling }: StoredEtl["scaled"][number]): Scale {
  const { apply } = loadScaling(scaling);
  const filled = fill === undefined ? Number.NaN : apply(fill);
  return (values, log) => {
    const scaled = new Float64Array(values.length);
    let gaps = 0;
    for (let row = 0; row < values.length; row++) {
      const value = values[row] ?? Number.NaN;
      gaps += Number.isNaN(value) ? 1 : 0;
      scaled[row] = Number.isNaN(value) ? filled : apply(value);
    }
    log.tally("missing-values", name, fill === undefined ? 0 : gaps, (count) =>
      describeFilled(name, count, fill),
    );
    return scaled;
  };
}

function warnOfStrangers({ names }: Header, schema: Schema, log: DataLog): void {
  const known = new Set(schema.map(({ name }) => name));
  const strangers = names.filter((name) => !known.has(name));
  if (strangers.length > 0) {
    log.warn({
      code: "unused-column",
      message: `the pipeline was fitted without ${strangers.map(quote).join(", ")}, so the output leaves that out`,
    });
  }
}
