import { quote, UserError } from "../support/errors.js";
import { range, valueAt } from "../support/lists.js";
import { InputEncoder } from "./inputs/encoder.js";
import { DataLog } from "./log.js";
import { readRowWeights } from "./row-weights.js";
import { type ColumnType, fieldNamed, isText, type Schema } from "./schema/field.js";
import {
  findMissingTargets,
  parseTable,
  type RowProblems,
  withoutBadRows,
} from "./schema/parse.js";
import { describeStage, type Stage } from "./stages.js";
import {
  applySteps,
  checkColumns,
  inputFields,
  loadTransforms,
  planStep,
  type Step,
  type TypedBatch,
} from "./steps.js";
import { loadStored, type StoredPipeline, storedStepNames } from "./stored.js";
import {
  type Column,
  type Header,
  pickRows,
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
  /** By input: [rows, features], row-major. */
  readonly inputs: ReadonlyMap<string, Float32Array>;
  /** Only for one batch: the values that the inputs were made from. */
  readonly sources?: Table;
}

export interface LabelledRows extends EncodedRows {
  /** By target, for the network: class indices, or scaled values. */
  readonly targets: ReadonlyMap<string, Int32Array | Float32Array>;
  /** By target, for metrics: class indices, or values in the target's own units. */
  readonly truth: ReadonlyMap<string, Float64Array>;
  /** Each row's weight in the loss, if weights were asked for and the pipeline has them. */
  readonly weights?: Float32Array | undefined;
}

/** One batch, with what is wrong with the rows that it lost. */
type Sifted<Rows> = Rows & { readonly problems: RowProblems };

interface ColumnRole {
  readonly name: string;
  readonly type: ColumnType;
  readonly role: "input" | "target" | "weight" | "unused";
}

/** Takes rows as a file wrote them to a network's inputs. It learns nothing from them. */
export class Pipeline {
  readonly inputs: readonly InputEncoder[];
  /** The names of the features of all inputs, in order. */
  readonly features: readonly string[];
  /** The columns of the training file. */
  readonly columns: readonly ColumnRole[];
  readonly targets: readonly TargetCodec[];
  /** The file's columns that some feature depends on. */
  readonly sourceFields: Schema;
  #stored: StoredPipeline;
  readonly #steps: Step[] = [];

  /** Reads a pipeline.json, and refuses one that is damaged or too new. */
  static async load(json: unknown, file?: string): Promise<Pipeline> {
    await loadTransforms(storedStepNames(json));
    return loadStored(json, file, (stored) => {
      const pipeline = new Pipeline(stored);
      // A state that does not fit its step shows in a run on no rows.
      const names = stored.schema.map(({ name }) => name);
      const cells = names.map(() => []);
      const noRows = { file: "", names, cells, rowCount: 0, lines: new Float64Array(0) };
      pipeline.encodeLabelled(noRows, new DataLog(), { weights: true });
      return pipeline;
    });
  }

  constructor(stored: StoredPipeline) {
    const { schema, weights, carried = [] } = stored;
    this.#stored = stored;
    this.targets = stored.targets.map((one) => new TargetCodec(one, fieldNamed(schema, one.name)));
    const targetNames = this.targets.map(({ name }) => name);
    const withheld = [...targetNames, weights, ...carried];
    let fields: readonly DerivedField[] = inputFields(schema, withheld);
    for (const [index, { name, options, state }] of stored.steps.entries()) {
      const chosen = transforms.resolve({ [name]: options });
      checkColumns(chosen, fields, [], withheld);
      const path = ["transforms", index, name];
      const step = planStep(chosen, chosen.entry.state.parse(state), fields, path);
      this.#steps.push(step);
      fields = step.fields;
    }
    this.inputs = stored.inputs.map((input) => new InputEncoder(input, fields));
    this.features = [...new Set(this.inputs.flatMap(({ features }) => features))];
    if (this.features.length !== fields.length) {
      throw new RangeError("the features are not those that the steps give");
    }

    const used = new Set(fields.flatMap(({ sources }) => sources));
    this.sourceFields = schema.filter(({ name }) => used.has(name));
    const names = (list: readonly { name: string }[]): string =>
      list.map(({ name }) => name).join();
    if (names(stored.typical ?? this.sourceFields) !== names(this.sourceFields)) {
      throw new RangeError("the typical values are not those of the columns that it uses");
    }
    this.columns = schema.map(({ name, type }) => {
      if (targetNames.includes(name) || name === weights) {
        return { name, type, role: name === weights ? "weight" : "target" };
      }
      return { name, type, role: used.has(name) || carried.includes(name) ? "input" : "unused" };
    });
  }

  get steps(): readonly Step[] {
    return this.#steps;
  }

  /** The columns after each step. */
  get stages(): Stage[] {
    return this.#steps.map(({ entry, before, fields }) =>
      describeStage(entry.name, before, fields),
    );
  }

  /** They are known only once the training rows are encoded, and change no encoding. */
  storeTypicalValues(typical: StoredPipeline["typical"]): void {
    this.#stored = { ...this.#stored, typical };
  }

  toJSON(): StoredPipeline {
    return this.#stored;
  }

  /** The columns that a file must have to be predicted or, with `target`, scored. */
  neededColumns({ target = false }: { target?: boolean } = {}): string[] {
    const parsed = [...this.sourceFields, ...(target ? this.targets : [])].map(({ name }) => name);
    return [...parsed, ...(this.#stored.carried ?? [])];
  }

  /** Refuses a file that lacks a column that the model uses. */
  requireColumns(header: Header, wanted: { target?: boolean } = {}): void {
    const needed = this.neededColumns(wanted);
    const absent = this.#stored.prepared?.filter(
      (name) => needed.includes(name) && !header.names.includes(name),
    );
    if (absent?.length) {
      throw new UserError({
        code: "missing-column",
        at: { file: header.file },
        message: `no column named ${absent.map(quote).join(" or ")}, which data.prepare made for training`,
        hint: "A model never repeats those steps. Give it prepared rows, or derive features under `transforms` and train again.",
      });
    }
    requireColumns(header, needed);
  }

  encode(batch: RawTable, log: DataLog): Sifted<EncodedRows> {
    this.requireColumns(batch);
    const { table, problems } = parseTable(batch, this.sourceFields);
    const inputs = this.#encodeInputs(batch, table, problems, log);
    const sources = this.#goodSources({ raw: batch, table, problems });
    return { rows: withoutBadRows(batch, problems, log), inputs, sources, problems };
  }

  /** For rows that no file holds. None is left out: what a step rejects counts as missing. */
  encodeValues(sources: Table, rowCount: number): EncodedRows["inputs"] {
    const raw = { file: "", names: [], cells: [], rowCount, lines: new Float64Array(rowCount) };
    const log = new DataLog();
    const table = this.#transform({ raw, table: sources, problems: new Map() }, log);
    const batch = { raw, table, problems: new Map(), reported: new Set<string>() };
    return new Map(this.inputs.map((input) => [input.name, input.encode(batch, log)]));
  }

  /** Only rows that enter the loss need `weights`. */
  encodeLabelled(
    batch: RawTable,
    log: DataLog,
    wanted: { weights?: boolean } = {},
  ): Sifted<LabelledRows> {
    const { schema, weights: weightColumn } = this.#stored;
    this.requireColumns(batch, { target: true });
    const targetFields = this.targets.map(({ name }) => fieldNamed(schema, name));
    const { table, problems } = parseTable(batch, [...this.sourceFields, ...targetFields]);
    for (const { name, kind } of this.targets) {
      findMissingTargets(batch, { table, problems }, name, kind);
    }
    const everyTruth = new Map(
      this.targets.map((codec) => [
        codec,
        codec.truth(batch, valueAt(table, codec.name), problems),
      ]),
    );
    const everyWeight =
      wanted.weights === true && weightColumn !== undefined
        ? readRowWeights(batch, fieldNamed(schema, weightColumn), problems)
        : undefined;
    const inputs = this.#encodeInputs(batch, table, problems, log);

    const truth = new Map<string, Float64Array>();
    const targets = new Map<string, Int32Array | Float32Array>();
    for (const [codec, values] of everyTruth) {
      const kept = compact(values, 1, problems);
      truth.set(codec.name, kept);
      targets.set(codec.name, codec.encode(kept));
    }
    const rows = withoutBadRows(batch, problems, log);
    return {
      rows,
      inputs,
      sources: this.#goodSources({ raw: batch, table, problems }),
      targets,
      truth,
      weights: everyWeight && compact(everyWeight, 1, problems),
      problems,
    };
  }

  #goodSources({ raw, table, problems }: TypedBatch): Table {
    const sources = new Map(this.sourceFields.map(({ name }) => [name, valueAt(table, name)]));
    if (problems.size === 0) {
      return sources;
    }
    const goodRows = range(raw.rowCount).filter((row) => !problems.has(row));
    return pickRows(sources, goodRows);
  }

  /** Runs the steps. A column that no feature depends on is all missing, so the file may lack it. */
  #transform({ raw, table: parsed, problems }: TypedBatch, log: DataLog): Table {
    const { rowCount } = raw;
    const noNumbers = new Float64Array(rowCount).fill(Number.NaN);
    const noText = new Array<null>(rowCount).fill(null);
    const table: Table = new Map(
      this.#stored.schema.map(({ name, type }): [string, Column] => {
        return [name, parsed.get(name) ?? (isText(type) ? noText : noNumbers)];
      }),
    );
    const unread = [...table.keys()].filter((name) => !parsed.has(name));
    return applySteps(this.#steps, { raw, table, problems, unread }, log);
  }

  #encodeInputs(
    raw: RawTable,
    parsed: Table,
    problems: RowProblems,
    log: DataLog,
  ): EncodedRows["inputs"] {
    const table = this.#transform({ raw, table: parsed, problems }, log);
    const batch = { raw, table, problems, reported: new Set<string>() };
    // Any input can find a bad row, so none is compacted until all are encoded.
    const encoded = this.inputs.map((input) => ({ input, matrix: input.encode(batch, log) }));
    log.onValues?.(parsed, problems);
    return new Map(
      encoded.map(({ input, matrix }) => [
        input.name,
        compact(matrix, input.features.length, problems),
      ]),
    );
  }
}

/** Closes the gaps that bad rows leave in a row-major matrix. */
function compact<Matrix extends Float32Array | Float64Array>(
  matrix: Matrix,
  width: number,
  problems: RowProblems,
): Matrix {
  if (problems.size === 0) {
    return matrix;
  }
  return matrix.filter((_, index) => !problems.has(Math.floor(index / width))) as Matrix;
}
