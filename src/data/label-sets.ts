// Targets whose cells each hold any number of labels, such as `billing;urgent`.

import { type Place, quote, UserError } from "../support/errors.js";
import { itemAt, range } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";
import { sortedLabels } from "./categories.js";
import type { RowProblem } from "./log.js";
import { strataOfGroups } from "./splits/strata.js";

/** A comma comes last, since labels that the others separate may hold one. */
const USUAL_SEPARATORS = [";", "|", ","];

export interface LabelList {
  readonly labels: string[];
  readonly separator: string;
}

/** The indices of its labels, rising. Undefined for a step that has no truth. */
export type LabelSet = readonly number[] | undefined;

/** The first usual separator that some cell holds. */
export function detectSeparator(cells: readonly string[]): string {
  const found = USUAL_SEPARATORS.find((one) => cells.some((cell) => cell.includes(one)));
  return found ?? itemAt(USUAL_SEPARATORS, 0);
}

export function splitLabels(cell: string, separator: string): string[] {
  const labels = cell.split(separator).map((label) => label.trim());
  return [...new Set(labels)].filter((label) => label !== "");
}

/** The labels in the training cells, sorted. */
export function fitLabelList(
  cells: readonly string[],
  given: string | undefined,
  at: Place,
): LabelList {
  const separator = given ?? detectSeparator(cells);
  const labels = sortedLabels(cells.flatMap((cell) => splitLabels(cell, separator)));
  if (labels.length < 2) {
    throw new UserError({
      code: "one-class",
      at,
      message: `the training examples have ${labels.length === 0 ? "no label" : `only the label ${quote(itemAt(labels, 0))}`}`,
      hint: "multiLabel needs two labels or more. Set labelSeparator to what stands between them.",
    });
  }
  return { labels, separator };
}

/** Each row goes with its rarest label, so that every label keeps a training row. */
export function strataOfLabelSets(cells: readonly string[], given: string | undefined): Int32Array {
  const separator = given ?? detectSeparator(cells);
  const rowsByLabel = new Map<string, number[]>();
  for (const [row, cell] of cells.entries()) {
    const labels = splitLabels(cell, separator);
    for (const label of labels.length > 0 ? labels : [""]) {
      const rows = rowsByLabel.get(label) ?? [];
      rows.push(row);
      rowsByLabel.set(label, rows);
    }
  }
  return strataOfGroups([...rowsByLabel.values()], cells.length);
}

/** Numbers each set of labels as it is met, so that an example's truth stays one number. */
export class LabelSets {
  readonly labels: readonly string[];
  readonly separator: string;
  readonly #indices: ReadonlyMap<string, number>;
  readonly #sets: (readonly number[])[] = [];
  readonly #numbers = new Map<string, number>();

  constructor({ labels, separator }: LabelList) {
    this.labels = labels;
    this.separator = separator;
    this.#indices = new Map(labels.map((label, index) => [label, index]));
  }

  /** NaN if the cell holds a label that the model lacks. */
  numberOfCell(cell: string): number {
    const indices = splitLabels(cell, this.separator).map((one) => this.#indices.get(one) ?? -1);
    return indices.includes(-1) ? Number.NaN : this.numberOf(indices.sort((a, b) => a - b));
  }

  /** `indices` are in rising order. */
  numberOf(indices: readonly number[]): number {
    const key = indices.join();
    const number = this.#numbers.get(key) ?? this.#sets.push(indices) - 1;
    this.#numbers.set(key, number);
    return number;
  }

  /** A number means nothing in another process, which must be given the set itself. */
  setsOf(truth: Float64Array): LabelSet[] {
    return Array.from(truth, (number) => this.#sets[number]);
  }

  numbersOf(sets: readonly LabelSet[]): Float64Array {
    return Float64Array.from(sets, (set) => (set === undefined ? Number.NaN : this.numberOf(set)));
  }

  /** What is wrong with a cell whose number is NaN. */
  problemOf(cell: string): Omit<RowProblem, "at"> {
    const label = splitLabels(cell, this.separator).find((one) => !this.#indices.has(one)) ?? cell;
    return {
      code: "unknown-class",
      message: `the label ${quote(label)} did not occur in training`,
      hint: suggestName(label, this.labels),
    };
  }

  /** As [rows, labels] of 0 and 1. A row that has no set's number is all NaN. */
  answersOf(truth: Float64Array): Float32Array {
    const width = this.labels.length;
    const answers = new Float32Array(truth.length * width);
    for (const row of range(truth.length)) {
      const set = this.#sets[itemAt(truth, row)];
      if (set === undefined) {
        answers.fill(Number.NaN, row * width, (row + 1) * width);
      }
      for (const index of set ?? []) {
        answers[row * width + index] = 1;
      }
    }
    return answers;
  }
}
