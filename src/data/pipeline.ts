import { quote } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { counted, DataLog } from "./log.js";
import { normalizers } from "./normalizers/index.js";
import type { Normalizer } from "./normalizers/normalizer.js";
import { type ColumnType, fieldNamed, isText, type Schema } from "./schema/field.js";
import {
  findMissingTargets,
  parseTable,
  placeOf,
  type RowProblems,
  withoutBadRows,
} from "./schema/parse.js";
import { applyStep, checkColumns, inputFields, planStep, type Step } from "./steps.js";
import { loadStored, type StoredPipeline } from "./stored.js";
import {
  type Column,
  type Header,
  numberColumn,
  type RawTable,
  requireColumns,
  type Table,
} from "./table.js";
import { TargetCodec } from "./target.js";
import { transforms } from "./transforms/index.js";
import type { DerivedField } from "./transforms/transform.js";

export interface EncodedRows {
  /** The rows that were not left out, as they were written. */
  readonly rows: RawTable;
  /** [rows, features], row-major. */
  readonly features: Float32Array;
}

export interface LabelledRows extends EncodedRows {
  /** For the network: class indices, or scaled values. */
  readonly targets: Int32Array | Float32Array;
  /** For metrics: class indices, or values in the target's own units. */
  readonly truth: Float64Array;
}

interface ColumnRole {
  readonly name: string;
  readonly type: ColumnType;
  readonly role: "input" | "target" | "unused";
}

/** Takes rows as a file wrote them to a network's inputs. It learns nothing from them. */
export class Pipeline {
  /** The names of the network's inputs, in order. */
  readonly features: readonly string[];
  /** The columns of the training file. */
  readonly columns: readonly ColumnRole[];
  readonly target: TargetCodec;
  readonly #stored: StoredPipeline;
  readonly #steps: Step[] = [];
  readonly #outputs: readonly DerivedField[];
  readonly #inputs: Schema;
  readonly #normalizer: { readonly entry: Normalizer; readonly options: unknown };

  /** Reads a pipeline.json, and refuses one that is damaged or too new. */
  static load(json: unknown, file?: string): Pipeline {
    return loadStored(json, file, (stored) => {
      const pipeline = new Pipeline(stored);
      // A state that does not fit its step shows in a run on no rows.
      const names = stored.schema.map(({ name }) => name);
      const cells = names.map(() => []);
      const noRows = { file: "", names, cells, rowCount: 0, lines: new Float64Array(0) };
      pipeline.encodeLabelled(noRows, new DataLog());
      return pipeline;
    });
  }

  constructor(stored: StoredPipeline) {
    this.#stored = stored;
    const targetName = stored.target.name;
    this.target = new TargetCodec(stored.target, fieldNamed(stored.schema, targetName));
    let fields: readonly DerivedField[] = inputFields(stored.schema, targetName);
    for (const { name, options, state } of stored.steps) {
      const chosen = transforms.resolve({ [name]: options });
      checkColumns(chosen, fields, []);
      const step = planStep(chosen, chosen.entry.state.parse(state), fields, []);
      this.#steps.push(step);
      fields = step.fields;
    }
    this.#outputs = fields;
    this.features = fields.map(({ name }) => name);
    this.#normalizer = normalizers.resolve({ [stored.normalizer.name]: stored.normalizer.options });
    this.#checkFeatures();

    const used = new Set(fields.flatMap(({ sources }) => sources));
    this.#inputs = stored.schema.filter(({ name }) => used.has(name));
    this.columns = stored.schema.map(({ name, type }) => {
      const role = used.has(name) ? "input" : "unused";
      return { name, type, role: name === targetName ? "target" : role };
    });
  }

  toJSON(): StoredPipeline {
    return this.#stored;
  }

  /** Refuses a file that lacks a column that the model uses. */
  requireColumns(header: Header, { target = false }: { target?: boolean } = {}): void {
    const names = this.#inputs.map(({ name }) => name);
    requireColumns(header, target ? [...names, this.target.name] : names);
  }

  encode(batch: RawTable, log: DataLog): EncodedRows {
    this.requireColumns(batch);
    const { table, problems } = parseTable(batch, this.#inputs);
    const features = this.#computeFeatures(batch, table, problems, log);
    const rows = withoutBadRows(batch, problems, log);
    return { rows, features: compact(features, this.features.length, problems) };
  }

  encodeLabelled(batch: RawTable, log: DataLog): LabelledRows {
    const { name } = this.target;
    this.requireColumns(batch, { target: true });
    const { table, problems } = parseTable(batch, [
      ...this.#inputs,
      fieldNamed(this.#stored.schema, name),
    ]);
    findMissingTargets(batch, { table, problems }, name);
    const everyTruth = this.target.truth(batch, valueAt(table, name), problems);
    const features = this.#computeFeatures(batch, table, problems, log);
    const truth = everyTruth.filter((_, row) => !problems.has(row));
    return {
      rows: withoutBadRows(batch, problems, log),
      features: compact(features, this.features.length, problems),
      targets: this.target.encode(truth),
      truth,
    };
  }

  #checkFeatures(): void {
    const { features } = this.#stored;
    const differ = features.some(({ name }, index) => name !== this.features[index]);
    if (differ || features.length !== this.features.length) {
      throw new RangeError("the features are not those that the steps give");
    }
    for (const { scaling } of features) {
      this.#normalizer.entry.state.parse(scaling, { jitless: true });
    }
  }

  /** Runs the steps. A column that no feature depends on is all missing, so the file may lack it. */
  #transform(parsed: Table, rowCount: number, log: DataLog): Table {
    const noNumbers = new Float64Array(rowCount).fill(Number.NaN);
    const noText = new Array<null>(rowCount).fill(null);
    let table: Table = new Map(
      this.#stored.schema.map(({ name, type }): [string, Column] => {
        return [name, parsed.get(name) ?? (isText(type) ? noText : noNumbers)];
      }),
    );
    for (const step of this.#steps) {
      table = applyStep(step, table, log);
    }
    return table;
  }

  /** Fills gaps and scales in float64, and only then narrows. */
  #computeFeatures(
    raw: RawTable,
    parsed: Table,
    problems: RowProblems,
    log: DataLog,
  ): Float32Array {
    const table = this.#transform(parsed, raw.rowCount, log);
    const { entry, options } = this.#normalizer;
    const width = this.features.length;
    const features = new Float32Array(raw.rowCount * width);
    for (const [index, { name, fill, scaling }] of this.#stored.features.entries()) {
      const values = numberColumn(table, name);
      let filled = 0;
      for (let row = 0; row < values.length; row++) {
        let value = values[row] ?? Number.NaN;
        if (Number.isNaN(value)) {
          value = fill;
          filled += problems.has(row) ? 0 : 1;
        }
        const scaled = Math.fround(entry.apply(value, scaling, options));
        features[row * width + index] = scaled;
        if (!Number.isFinite(scaled) && !problems.has(row)) {
          problems.set(row, {
            code: "number-too-large",
            at: placeOf(raw, row, itemAt(this.#outputs, index).sources[0] ?? name),
            message: `${value} is too large for the network's 32-bit numbers`,
            hint: "Correct the value.",
          });
        }
      }
      log.tally("missing-values", name, filled, (count) => {
        const gaps = counted(count, "missing value");
        return `column ${quote(name)} has ${gaps}, filled with the training median, ${fill}`;
      });
    }
    return features;
  }
}

/** Closes the gaps that bad rows leave in a row-major matrix. */
function compact(matrix: Float32Array, width: number, problems: RowProblems): Float32Array {
  if (problems.size === 0) {
    return matrix;
  }
  return matrix.filter((_, index) => !problems.has(Math.floor(index / width)));
}
