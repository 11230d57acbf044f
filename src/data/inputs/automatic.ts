// The encodings of a table whose config names neither inputs nor a network.

import type { Choice } from "../../support/registry.js";
import type { TimePart } from "../expressions/calendar.js";
import { mergingSet, together } from "../passes.js";
import { isNumeric } from "../schema/field.js";
import type { StepFitter } from "../steps.js";
import { numberColumn, type Table, textColumn } from "../table.js";
import { transforms } from "../transforms/index.js";
import { markName } from "../transforms/mark-missing.js";
import type { DerivedField } from "../transforms/transform.js";
import { stepsForCommonWords } from "./common-words.js";
import { stepsForFreeText } from "./free-text.js";
import { type InputsOptions, REMAINING, SOLE_INPUT } from "./options.js";

export interface AutomaticEncoding {
  /** A column with more categories than this is embedded. */
  readonly mostOneHot: number;
}

const CATEGORIES_INPUT = "categories";
/** With fewer gaps, or fewer values, there is nothing to learn from where they are. */
const FEWEST_GAPS_TO_MARK = 10;
const DAY = 86_400_000;

/** A part is worth a feature once the times span two of its cycles. Else it repeats the time. */
const CYCLES: readonly (readonly [TimePart, number])[] = [
  ["dayOfYear", 365 * DAY],
  ["day", 30 * DAY],
  ["dayOfWeek", 7 * DAY],
  ["hour", DAY],
];

type Glimpse = Pick<Glance, "gaps" | "values" | "least" | "most" | "hasClock" | "categories">;

/** What one pass over the training rows shows of a column. */
class Glance {
  gaps = 0;
  values = 0;
  least = Number.POSITIVE_INFINITY;
  most = Number.NEGATIVE_INFINITY;
  /** For times: some lie no whole number of days apart. */
  hasClock = false;
  readonly categories = new Set<string>();

  constructor(
    readonly field: DerivedField,
    /** Categories are not counted beyond this. */
    private readonly enough: number,
  ) {}

  add(table: Table): void {
    const { name, type } = this.field;
    if (type === "categorical") {
      this.#addCategories(textColumn(table, name));
    } else if (type === "time") {
      this.#addTimes(numberColumn(table, name));
    } else if (isNumeric(type)) {
      this.#addNumbers(numberColumn(table, name));
    }
  }

  save(): Glimpse {
    const { gaps, values, least, most, hasClock, categories } = this;
    return { gaps, values, least, most, hasClock, categories };
  }

  merge(later: Glimpse): void {
    this.gaps += later.gaps;
    this.values += later.values;
    this.hasClock ||= later.hasClock;
    for (const time of [later.least, later.most].filter(Number.isFinite)) {
      this.#noteTime(time);
    }
    mergingSet(this.categories, this.enough).merge([...later.categories]);
  }

  #addNumbers(numbers: Float64Array): void {
    let gaps = 0;
    for (let row = 0; row < numbers.length; row++) {
      gaps += Number.isNaN(numbers[row]) ? 1 : 0;
    }
    this.gaps += gaps;
    this.values += numbers.length - gaps;
  }

  #addTimes(times: Float64Array): void {
    this.#addNumbers(times);
    for (const time of times.filter((value) => !Number.isNaN(value))) {
      this.#noteTime(time);
    }
  }

  #noteTime(time: number): void {
    this.least = Math.min(this.least, time);
    this.most = Math.max(this.most, time);
    this.hasClock ||= (time - this.least) % DAY !== 0 || (this.most - time) % DAY !== 0;
  }

  #addCategories(labels: readonly (string | null)[]): void {
    for (let row = 0; row < labels.length && this.categories.size <= this.enough; row++) {
      const label = labels[row];
      if (typeof label === "string") {
        this.categories.add(label);
      }
    }
  }
}

/** Adds the steps for times, gaps and free text. Gives the columns to embed. */
export async function encodeAutomatically(
  fitter: StepFitter,
  { mostOneHot }: AutomaticEncoding,
): Promise<string[]> {
  const glances = fitter.fields.map((field) => new Glance(field, mostOneHot));
  await fitter.feed(together(glances));
  for (const step of [...stepsFor(glances), ...(await stepsForFreeText(fitter))]) {
    await fitter.add(transforms.resolve(step), ["transforms"]);
  }
  // Only now, when prose is no longer among the strings.
  for (const step of await stepsForCommonWords(fitter)) {
    await fitter.add(transforms.resolve(step), ["transforms"]);
  }
  return glances
    .filter(({ categories }) => categories.size > mostOneHot)
    .map(({ field }) => field.name);
}

function stepsFor(glances: readonly Glance[]): Choice[] {
  const namesOf = (some: readonly Glance[]): string[] => some.map(({ field }) => field.name);
  const taken = new Set(namesOf(glances));
  const times = glances.filter(({ field, values }) => field.type === "time" && values > 0);
  const steps: Choice[] = [];
  for (const { field, least, most, hasClock } of times) {
    const parts = CYCLES.filter(([, cycle]) => most - least >= 2 * cycle)
      .map(([part]) => part)
      .filter((part) => (part !== "hour" || hasClock) && !taken.has(`${field.name}[${part}]`));
    if (parts.length > 0) {
      steps.push({ timeParts: { column: field.name, parts, keep: true } });
    }
  }
  if (times.length > 0) {
    steps.push({ convert: { columns: namesOf(times), to: "double" } });
  }
  const gappy = namesOf(
    glances.filter(({ gaps, values }) => Math.min(gaps, values) >= FEWEST_GAPS_TO_MARK),
  ).filter((name) => !taken.has(markName(name)));
  return gappy.length > 0 ? [...steps, { markMissing: gappy }] : steps;
}

/** The `inputs` of a config that embeds these columns, of so many features in all. */
export function inputsEmbedding(embedded: readonly string[], features: number): InputsOptions {
  const numbers: InputsOptions = { [SOLE_INPUT]: { columns: REMAINING, encoding: "values" } };
  return {
    ...(features > embedded.length && numbers),
    [CATEGORIES_INPUT]: { columns: [...embedded], encoding: "index" },
  };
}
