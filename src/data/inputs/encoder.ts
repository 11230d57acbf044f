import * as z from "zod";
import { quote } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { stateIndices } from "../categories.js";
import { counted, type DataLog } from "../log.js";
import type { LinearScaling } from "../normalizers/normalizer.js";
import { loadScaling, type Scaling, storedScaling } from "../normalizers/scaling.js";
import { placeOf, type RowProblems } from "../schema/parse.js";
import { type Column, numberColumn, type RawTable, type Table } from "../table.js";
import type { DerivedField } from "../transforms/transform.js";
import { describeFilled } from "./filled.js";

const storedValues = z.strictObject({
  name: z.string(),
  encoding: z.literal("values"),
  /** In order: what replaces a missing value, and how the feature is scaled. */
  features: z
    .array(z.strictObject({ name: z.string(), fill: z.number(), scaling: storedScaling }))
    .min(1),
});

const storedIndices = z.strictObject({
  name: z.string(),
  encoding: z.literal("index"),
  features: z
    .array(z.strictObject({ name: z.string(), states: z.array(z.string()).min(1) }))
    .min(1),
});

export const storedInput = z.discriminatedUnion("encoding", [storedValues, storedIndices]);

export type StoredInput = z.infer<typeof storedInput>;

/** Rows after the last step, and where to record what is wrong with them. */
interface Batch {
  readonly raw: RawTable;
  readonly table: Table;
  readonly problems: RowProblems;
  /** The columns whose gaps another input has counted. */
  readonly reported: Set<string>;
}

/** Whole numbers are categories too, under their plain spelling. */
function labelsOf(column: Column): readonly (string | null)[] {
  if (!(column instanceof Float64Array)) {
    return column;
  }
  return Array.from(column, (value) => (Number.isNaN(value) ? null : String(value)));
}

/** Fills one column of a row-major matrix. Gives the count of gaps, or -1 if a value is too large. */
function scaleLinearly(
  values: Float64Array,
  fill: number,
  { offset, scale }: LinearScaling,
  { features, index, width }: { features: Float32Array; index: number; width: number },
): number {
  const scaledFill = Math.fround((fill - offset) / scale);
  let gaps = 0;
  for (let row = 0, cell = index; row < values.length; row++, cell += width) {
    const value = values[row] ?? Number.NaN;
    const scaled = Math.fround((value - offset) / scale);
    if (Number.isFinite(scaled)) {
      features[cell] = scaled;
    } else if (Number.isNaN(value) && Number.isFinite(scaledFill)) {
      features[cell] = scaledFill;
      gaps += 1;
    } else {
      return -1;
    }
  }
  return gaps;
}

/** Turns transformed columns into one of a network's inputs. */
export class InputEncoder {
  readonly name: string;
  readonly encoding: StoredInput["encoding"];
  readonly features: readonly string[];
  /** For each feature, the file's columns that it comes from. */
  readonly sources: readonly (readonly string[])[];
  /** For indices: how many categories each feature has. */
  readonly categories: readonly number[] | undefined;
  readonly #stored: StoredInput;
  readonly #scalings: readonly Scaling[] = [];

  constructor(stored: StoredInput, fields: readonly DerivedField[]) {
    const byName = new Map(fields.map((field) => [field.name, field]));
    this.#stored = stored;
    this.name = stored.name;
    this.encoding = stored.encoding;
    this.features = stored.features.map(({ name }) => name);
    this.sources = this.features.map((name) => valueAt(byName, name).sources);
    if (stored.encoding === "index") {
      this.categories = stored.features.map(({ states }) => states.length);
      return;
    }
    this.#scalings = stored.features.map(({ scaling }) => loadScaling(scaling));
  }

  /** The file's column to blame for a feature's value. */
  columnOf(feature: number): string {
    return itemAt(this.sources, feature)[0] ?? itemAt(this.features, feature);
  }

  /** [rows, features], row-major, bad rows included. */
  encode(batch: Batch, log: DataLog): Float32Array {
    const stored = this.#stored;
    return stored.encoding === "index"
      ? encodeIndices(stored, batch, log)
      : this.#encodeValues(stored, batch, log);
  }

  /** Fills gaps and scales in float64, and only then narrows. */
  #encodeValues(stored: z.infer<typeof storedValues>, batch: Batch, log: DataLog): Float32Array {
    const { raw, table, problems, reported } = batch;
    const width = stored.features.length;
    const features = new Float32Array(raw.rowCount * width);
    for (const [index, { name, fill }] of stored.features.entries()) {
      const scaling = itemAt(this.#scalings, index);
      const values = numberColumn(table, name);
      const gaps =
        scaling.linear !== undefined && problems.size === 0
          ? scaleLinearly(values, fill, scaling.linear, { features, index, width })
          : -1;
      const isDone = gaps >= 0;
      let filled = isDone ? gaps : 0;
      for (let row = 0; !isDone && row < values.length; row++) {
        let value = values[row] ?? Number.NaN;
        if (Number.isNaN(value)) {
          value = fill;
          filled += problems.has(row) ? 0 : 1;
        }
        const scaled = Math.fround(scaling.apply(value));
        features[row * width + index] = scaled;
        if (!Number.isFinite(scaled) && !problems.has(row)) {
          problems.set(row, {
            code: "number-too-large",
            at: placeOf(raw, row, this.columnOf(index)),
            message: `${value} is too large for the network's 32-bit numbers`,
            hint: "Correct the value.",
          });
        }
      }
      log.tally("missing-values", name, reported.has(name) ? 0 : filled, (count) =>
        describeFilled(name, count, fill),
      );
      reported.add(name);
    }
    return features;
  }
}

function encodeIndices(
  stored: z.infer<typeof storedIndices>,
  { raw, table, problems, reported }: Batch,
  log: DataLog,
): Float32Array {
  const width = stored.features.length;
  const features = new Float32Array(raw.rowCount * width);
  for (const [index, { name, states }] of stored.features.entries()) {
    const values = labelsOf(valueAt(table, name));
    const subject = `${name} as an index`;
    const counter = reported.has(subject) ? undefined : log;
    reported.add(subject);
    for (const [row, position] of stateIndices({ name, states, values }, counter).entries()) {
      features[row * width + index] = position;
    }
    const gaps = values.filter((value, row) => value === null && !problems.has(row)).length;
    counter?.tally("missing-values", subject, gaps, (count) => {
      return `column ${quote(name)} has ${counted(count, "missing value")}, given the index -1`;
    });
  }
  return features;
}
