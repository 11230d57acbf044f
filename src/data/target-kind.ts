import { ConfigError, type ConfigPath, quote } from "../support/errors.js";
import { type Field, isText } from "./schema/field.js";
import type { TargetKind } from "./target.js";
import type { ValueCollector } from "./value-collector.js";

/** A target of more whole numbers than this is taken for a quantity. */
const MOST_NUMBERED_CLASSES = 10;

export interface KindAskedFor {
  readonly kind: TargetKind;
  /** The config key that asks for it. */
  readonly path: ConfigPath;
  /** For `labelSets`: what stands between labels, if it is not left to detection. */
  readonly separator?: string | undefined;
}

interface ChosenKind {
  readonly kind: TargetKind;
  readonly reason: string;
  readonly separator?: string | undefined;
}

/** Decides whether a target holds classes or values. */
export function chooseKind(
  field: Field,
  collected: ValueCollector,
  given: KindAskedFor | undefined,
): ChosenKind {
  const name = quote(field.name);
  if (given?.kind === "values" && isText(field.type)) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: given.path,
      message: `regression needs a target of numbers, but ${name} is ${field.type}`,
      hint: "Use classification, or declare the column double in the schema.",
    });
  }
  if (given?.kind === "labelSets") {
    if (!isText(field.type)) {
      throw new ConfigError({
        code: "wrong-column-type",
        path: ["schema", field.name],
        message: `a list of labels is text, but ${name} is declared ${field.type}`,
        hint: "Declare the column string, or leave it out of the schema.",
      });
    }
    return { kind: given.kind, reason: "it was asked for", separator: given.separator };
  }
  if (field.type === "string" && collected.labels.size === collected.values.length) {
    throw new ConfigError({
      code: "identifier-target",
      path: ["target"],
      message: `every row has a different ${name}, so there are no classes to learn`,
      hint: "Choose another target. If it is a quantity, write it as plain numbers.",
    });
  }
  if (field.type === "time") {
    throw new ConfigError({
      code: "wrong-column-type",
      path: ["target"],
      message: `${name} holds times, which cannot be a target`,
      hint: "Derive a duration from it under data.prepare, or declare it categorical.",
    });
  }
  if (given !== undefined) {
    return { kind: given.kind, reason: "it was asked for" };
  }
  if (isText(field.type)) {
    const holdsText = [...collected.labels.keys()].some((label) => Number.isNaN(Number(label)));
    return { kind: "classes", reason: `${name} holds ${holdsText ? "text" : "categories"}` };
  }
  return kindOfNumbers(name, collected.values);
}

/** A set is quicker than sorting while it is small. */
const LARGEST_SET = 10_000;

function distinctNumbers(values: Float64Array): Float64Array {
  const seen = new Set<number>();
  for (let row = 0; row < values.length && seen.size <= LARGEST_SET; row++) {
    seen.add(values[row] ?? Number.NaN);
  }
  if (seen.size <= LARGEST_SET) {
    return new Float64Array(seen);
  }
  return values.toSorted().filter((value, index, sorted) => value !== sorted[index - 1]);
}

function kindOfNumbers(name: string, values: Float64Array): ChosenKind {
  const distinct = distinctNumbers(values);
  if (numbersAreClasses(distinct.length, distinct.every(Number.isInteger))) {
    const held = distinct.length <= 2 ? "two values" : `${distinct.length} whole numbers`;
    return { kind: "classes", reason: `${name} holds ${held}` };
  }
  return { kind: "values", reason: `${name} holds ${distinct.length} different numbers` };
}

/** Whether a target of this many different numbers is taken for classes. */
export function numbersAreClasses(distinct: number, areWhole: boolean): boolean {
  return distinct <= 2 || (areWhole && distinct <= MOST_NUMBERED_CLASSES);
}
