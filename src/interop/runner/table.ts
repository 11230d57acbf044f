// A table's pipeline as native/runner/model.cpp reads it.

import { foldName } from "../../data/column-names.js";
import type { StoredInput } from "../../data/inputs/encoder.js";
import type { Pipeline } from "../../data/pipeline.js";
import { limitOf } from "../../data/schema/cells.js";
import { type Field, isText } from "../../data/schema/field.js";
import {
  decimalOf,
  foldValue,
  MISSING_WORDS,
  SURELY_MISSING,
  TRUTH_PAIRS,
} from "../../data/schema/spellings.js";
import { quote } from "../../support/errors.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { type Fields, fields } from "./image.js";
import { describeLack, Operations, type Slot } from "./operations.js";
import { scalingImage } from "./scaling.js";

/** In the order of `Column::Kind`. */
const KINDS = ["text", "number", "wholeNumber", "boolean"] as const;
const UNSEEN_INDEX = -1;

/** A phrase for each part of the pipeline that a runner lacks. */
export function lacksOf(pipeline: Pipeline): string[] {
  const { steps, source, schema } = pipeline.toJSON();
  const lacks = steps.flatMap((step) => describeLack(step) ?? []);
  const written = source?.header?.map(foldName) ?? [];
  for (const field of pipeline.sourceFields) {
    const column = quote(field.name);
    if (field.type === "time") {
      lacks.push(`the times in ${column}`);
    }
    const keys = (["replace", "pattern"] as const).filter((key) => field[key] !== undefined);
    lacks.push(...keys.map((key) => `the schema's ${key} for ${column}`));
    // `predict` reads the training file's own header by position.
    const place = written.indexOf(foldName(field.name));
    if (place >= 0 && schema[place]?.name !== field.name) {
      lacks.push(`the name ${column}, which the training file gave to another column`);
    }
  }
  return [...new Set(lacks)];
}

function kindOf({ type, inferred }: Field): (typeof KINDS)[number] {
  if (isText(type) || type === "boolean") {
    return type === "boolean" ? type : "text";
  }
  return type === "double" || inferred === true ? "number" : "wholeNumber";
}

function columnImage(field: Field): Fields {
  const known = field.states ?? field.spellings ?? [];
  return fields(
    field.name,
    KINDS.indexOf(kindOf(field)),
    field.missing ?? [],
    field.nullable !== false,
    limitOf(field.min ?? -Infinity, field),
    limitOf(field.max ?? Infinity, field),
    field.type === "boolean" || field.binary === true,
    decimalOf(field) === ",",
    field.inferred === true && field.percent !== undefined,
    field.states !== undefined,
    known.length > 0 && field.caseSensitive !== true,
    known,
    known.map(foldValue),
  );
}

function featureImage(slot: Slot, fill: number, scaling: Fields): Fields {
  if (slot === undefined) {
    throw new RangeError("a feature depends on a column that is not read");
  }
  return fields(slot.index, slot.column, fill, scaling);
}

/** Whole numbers are categories under their plain spelling alone. */
function numberSpelt(state: string): number {
  return String(Number(state)) === state ? Number(state) : Number.NaN;
}

function inputImage(input: StoredInput, row: Operations, texts: ReadonlySet<string>): Fields[] {
  if (input.encoding === "values") {
    return input.features.map(({ name, fill, scaling }) =>
      featureImage(row.slot(name), fill, scalingImage(scaling)),
    );
  }
  return input.features.map(({ name, states }) => {
    const position = texts.has(name)
      ? row.add("position", row.slot(name), { words: states })
      : row.add("numberPosition", row.slot(name), { numbers: states.map(numberSpelt) });
    return featureImage(position, UNSEEN_INDEX, scalingImage(undefined));
  });
}

/** `inputNames` are the network's, in its order. */
export function tableImage(pipeline: Pipeline, inputNames: readonly string[]): Fields {
  const { sourceFields, steps } = pipeline;
  const row = new Operations(sourceFields.map(({ name }) => name));
  for (const step of steps) {
    row.addStep(step);
  }
  const last = steps.length === 0 ? sourceFields : itemAt(steps, -1).fields;
  const texts = new Set(last.filter(({ type }) => isText(type)).map(({ name }) => name));
  const inputs = new Map(pipeline.toJSON().inputs.map((input) => [input.name, input]));
  const features = inputNames.map((name) => inputImage(valueAt(inputs, name), row, texts));
  const spellings = fields([...MISSING_WORDS], [...SURELY_MISSING], TRUTH_PAIRS.flat());
  return fields(spellings, sourceFields.map(columnImage), row.images, features);
}
