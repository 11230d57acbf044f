import * as z from "zod";
import { quote } from "../support/errors.js";
import { itemAt, valueAt } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";
import { mapValues } from "./coded-columns.js";
import { LabelSets } from "./label-sets.js";
import {
  loadScaling,
  type Scaling,
  type StoredScaling,
  storedScaling,
} from "./normalizers/scaling.js";
import { type Field, isText } from "./schema/field.js";
import { parseTable, placeOf, type RowProblems } from "./schema/parse.js";
import { type Column, type RawTable, rawColumn } from "./table.js";

export const storedTarget = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("classes"),
    name: z.string(),
    classes: z.array(z.string()).min(2),
  }),
  z.strictObject({
    kind: z.literal("values"),
    name: z.string(),
    scaling: storedScaling,
  }),
  /** Any number of labels in each cell. */
  z.strictObject({
    kind: z.literal("labelSets"),
    name: z.string(),
    labels: z.array(z.string()).min(2),
    separator: z.string().min(1),
  }),
  /** Classes that nothing learns, so that later data may bring others. */
  z.strictObject({ kind: z.literal("labels"), name: z.string() }),
]);

export type StoredTarget = z.infer<typeof storedTarget>;

export type TargetKind = StoredTarget["kind"];

type Value = Column[number];

/** A loss's demand that a target of values be left unscaled, and lie within some range. */
export interface ValueRule {
  /** The name of the loss that it comes from. Without one, any value will do. */
  readonly loss: string | undefined;
  /** Such as "the loss logPoisson needs values of 0 or more". */
  readonly demand: string;
  contains(value: number): boolean;
}

/** Adds the rows whose target breaks the rule to `problems`. */
export function findValuesOutside(
  raw: RawTable,
  field: Field,
  rule: ValueRule,
  problems: RowProblems,
): void {
  const cells = rawColumn(raw, field.name);
  for (const [row, value] of valueAt(parseTable(raw, [field]).table, field.name).entries()) {
    if (!rule.contains(Number(value)) && !problems.has(row)) {
      problems.set(row, {
        code: "target-out-of-range",
        at: placeOf(raw, row, field.name),
        message: `${rule.demand}, found ${quote(itemAt(cells, row))}`,
        hint: "Choose another loss, or correct the value.",
      });
    }
  }
}

/** Each row's class: its cleaned text, or its number or truth value as the file spells it. */
export function labelsIn(raw: RawTable, name: string, column: Column): string[] {
  return rawColumn(raw, name).map((cell, row) => {
    const value = column[row];
    return typeof value === "string" ? value : cell.trim();
  });
}

/** Carries a target between the file's terms and the network's. */
export class TargetCodec {
  readonly name: string;
  readonly kind: TargetKind;
  readonly classes: readonly string[] | null;
  /** Only for the kind `labelSets`. */
  readonly labelSets: LabelSets | undefined;
  readonly isScaled: boolean;
  /** Only for the kind `values`. */
  readonly scaling: StoredScaling | undefined;
  readonly #scaling: Scaling | undefined;
  readonly #classIndices = new Map<Value, number>();
  /** For the kind `labels`, those met so far. */
  readonly #labels: string[] = [];

  constructor(stored: StoredTarget, field: Field) {
    this.name = stored.name;
    this.kind = stored.kind;
    this.classes = stored.kind === "classes" ? stored.classes : null;
    this.labelSets = stored.kind === "labelSets" ? new LabelSets(stored) : undefined;
    this.isScaled = stored.kind === "values" && stored.scaling.normalizer !== "none";
    this.scaling = stored.kind === "values" ? stored.scaling : undefined;
    this.#scaling = this.scaling && loadScaling(this.scaling);
    const labels = this.classes ?? [];
    const asTable: RawTable = {
      file: "",
      names: [field.name],
      rowCount: labels.length,
      cells: [labels],
      lines: new Float64Array(labels.length),
    };
    // Classes of text are cleaned already, and a second `replace` could change them.
    const values = isText(field.type)
      ? labels
      : valueAt(parseTable(asTable, [field]).table, field.name);
    for (const [index, value] of values.entries()) {
      this.#classIndices.set(value, index);
    }
  }

  /**
   * Each row's class index, value, or number of a set of labels. A class that the model lacks is
   * added to `problems`.
   */
  truth(raw: RawTable, column: Column, problems: RowProblems): Float64Array {
    const { classes, name } = this;
    if (this.kind === "labels") {
      return Float64Array.from(labelsIn(raw, name, column), (label) => this.numberLabel(label));
    }
    if (this.labelSets !== undefined) {
      return this.#numberSets(this.labelSets, raw, column, problems);
    }
    if (classes === null) {
      return column instanceof Float64Array ? column : Float64Array.from(column, Number);
    }
    const truth = new Float64Array(column.length);
    mapValues<Value>(column, (value) => this.#classIndices.get(value) ?? Number.NaN, truth);
    for (let row = 0; row < truth.length; row++) {
      if (Number.isNaN(truth[row]) && !problems.has(row)) {
        const label = itemAt(rawColumn(raw, name), row).trim();
        problems.set(row, {
          code: "unknown-class",
          at: placeOf(raw, row, name),
          message: `the class ${quote(label)} did not occur in training`,
          hint: suggestName(label, classes),
        });
      }
    }
    return truth;
  }

  #numberSets(sets: LabelSets, raw: RawTable, column: Column, problems: RowProblems): Float64Array {
    return new Float64Array(column.length).map((_, row) => {
      const cell = String(column[row] ?? "");
      const number = sets.numberOfCell(cell);
      if (Number.isNaN(number) && !problems.has(row)) {
        problems.set(row, { ...sets.problemOf(cell), at: placeOf(raw, row, this.name) });
      }
      return number;
    });
  }

  requireLabelSets(): LabelSets {
    if (this.labelSets === undefined) {
      throw new TypeError(`the target ${this.name} holds no sets of labels`);
    }
    return this.labelSets;
  }

  /** Numbers labels in the order in which they are met. */
  numberLabel(label: string): number {
    if (!this.#classIndices.has(label)) {
      this.#classIndices.set(label, this.#labels.push(label) - 1);
    }
    return valueAt(this.#classIndices, label);
  }

  labelAt(index: number): string {
    return itemAt(this.#labels, index);
  }

  /** What the network learns to give: class indices, 0 or 1 by label, or scaled values. */
  encode(truth: Float64Array): Int32Array | Float32Array {
    if (this.labelSets !== undefined) {
      return this.labelSets.answersOf(truth);
    }
    const scaling = this.#scaling;
    return scaling === undefined
      ? new Int32Array(truth)
      : new Float32Array(truth.map(scaling.apply));
  }

  /** The network's outputs in the target's own units. */
  decode(outputs: Float32Array): Float64Array {
    const values = new Float64Array(outputs);
    return this.#scaling === undefined ? values : values.map(this.#scaling.revert);
  }
}
