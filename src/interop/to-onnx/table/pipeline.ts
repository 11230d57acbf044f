// A table's pipeline, from one ONNX input for each source column to the network's inputs.

import type { StoredInput } from "../../../data/inputs/encoder.js";
import type { Pipeline } from "../../../data/pipeline.js";
import { type Field, isText } from "../../../data/schema/field.js";
import type { Step } from "../../../data/steps.js";
import { multiplyDims } from "../../../graph/dims.js";
import type { Shape } from "../../../graph/shape.js";
import { quote } from "../../../support/errors.js";
import { valueAt } from "../../../support/lists.js";
import type { OnnxBuilder, Value } from "../builder.js";
import {
  Inexpressible,
  matrixOf,
  numberColumn,
  type OnnxColumn,
  stateIndex,
  type TextColumn,
  textOfCodes,
  textOfStrings,
  textOfWholes,
} from "./columns.js";
import { numberSteps } from "./number-steps.js";
import { applyScalings } from "./scalings.js";
import type { Changes, StepScope } from "./step-rule.js";
import { textSteps } from "./text-steps.js";
import { timeSteps } from "./time-steps.js";

const STEP_RULES = new Map([...numberSteps, ...textSteps, ...timeSteps]);

export interface RowLayout {
  /** The axes of a source column: [batch], or [batch, time] for series. */
  readonly axes: Shape;
  /** The columns of a series that have one value for all its steps. */
  readonly statics?: readonly string[];
}

type Columns = ReadonlyMap<string, OnnxColumn>;

/** Only a float has a way to say that a value is missing. */
function numberTypeOf({ type, nullable, inferred }: Field): "int64" | "float64" {
  return type !== "double" && nullable === false && !inferred ? "int64" : "float64";
}

/** Its input is added at first use, which settles whether text comes whole or as tokens. */
function sourceText(onnx: OnnxBuilder, name: string, layout: RowLayout): TextColumn {
  let strings: Value | undefined;
  let tokens: Value | undefined;
  const refuseBoth = (): void => {
    if (strings !== undefined && tokens !== undefined) {
      onnx.refuse(`${quote(name)} both as a category and as tokens`);
    }
  };
  const whole = textOfStrings(onnx, () => {
    strings ??= addCells(onnx, name, "string", layout);
    refuseBoth();
    return strings;
  });
  return {
    ...whole,
    tokens() {
      tokens ??= addCells(onnx, name, "string", layout, `tokens_${onnx.inputs.length}`);
      refuseBoth();
      return tokens;
    },
  };
}

/** Adds a column's input, and gives it as [rows, width]. */
function addCells(
  onnx: OnnxBuilder,
  name: string,
  type: Value["type"],
  { axes, statics = [] }: RowLayout,
  tokenAxis?: string,
): Value {
  const isStatic = statics.includes(name);
  const leading = isStatic ? axes.slice(0, 1) : axes;
  const width = tokenAxis ?? 1;
  let cells = onnx.input(name, type, tokenAxis === undefined ? leading : [...leading, width]);
  if (isStatic) {
    cells = onnx.expand(onnx.reshape(cells, [...leading, 1, width]), [...axes, width]);
  }
  return onnx.reshape(cells, [multiplyDims(...axes), width]);
}

function scopeOf(onnx: OnnxBuilder, step: Step, columns: Columns, layout: RowLayout): StepScope {
  const column = (name: string): OnnxColumn => valueAt(columns, name);
  return {
    onnx,
    step,
    column,
    numbers: (name) => matrixOf(onnx, [column(name)]),
    text(name) {
      const found = column(name);
      if (found.kind !== "text") {
        throw new TypeError(`${quote(name)} is not a column of text`);
      }
      return found;
    },
    filled: (value) =>
      onnx.expand(onnx.constant("float64", [value], []), [multiplyDims(...layout.axes), 1]),
  };
}

/** A column that is never read, or that a refusal stands in the way of. */
function standIn(onnx: OnnxBuilder, { type }: Field): OnnxColumn {
  const gaps = onnx.constant("float64", [Number.NaN], [1, 1]);
  if (!isText(type)) {
    return numberColumn(gaps);
  }
  return {
    ...textOfCodes(onnx, gaps, [null]),
    tokens: () => onnx.array("string", { shape: [1, 1], data: [""] }),
  };
}

function changesOf(scope: StepScope): Changes {
  const { onnx, step } = scope;
  const rule = STEP_RULES.get(step.entry.name);
  let circumstance = "";
  try {
    if (rule !== undefined) {
      return rule(scope);
    }
  } catch (error) {
    if (!(error instanceof Inexpressible)) {
      throw error;
    }
    circumstance = ` ${error.message}`;
  }
  onnx.refuse(`the transform ${step.entry.name}${circumstance}`);
  return step.fields.map((field) => [field.name, standIn(onnx, field)]);
}

function encodeInput(onnx: OnnxBuilder, input: StoredInput, columns: Columns): Value {
  if (input.encoding === "index") {
    const indices = input.features.map(({ name, states }) => {
      const column = valueAt(columns, name);
      const text = column.kind === "text" ? column : textOfWholes(onnx, matrixOf(onnx, [column]));
      return stateIndex(text, states, -1);
    });
    return onnx.concat(indices, 1);
  }
  const { features } = input;
  const values = matrixOf(
    onnx,
    features.map(({ name }) => valueAt(columns, name)),
  );
  const filled = onnx.where(
    onnx.op("IsNaN", [values]),
    features.map(({ fill }) => fill),
    values,
  );
  return applyScalings(
    onnx,
    filled,
    features.map(({ scaling }) => scaling),
  );
}

/** Gives each of the pipeline's inputs as float32 [rows, features]. A row of series is a step. */
export function addPipeline(
  onnx: OnnxBuilder,
  pipeline: Pipeline,
  layout: RowLayout,
): Map<string, Value> {
  const { schema, inputs } = pipeline.toJSON();
  const source = (field: Field): OnnxColumn => {
    if (!pipeline.sourceFields.includes(field)) {
      return standIn(onnx, field);
    }
    return isText(field.type)
      ? sourceText(onnx, field.name, layout)
      : numberColumn(onnx.cast(addCells(onnx, field.name, numberTypeOf(field), layout), "float64"));
  };
  let columns: Columns = new Map(schema.map((field) => [field.name, source(field)]));
  for (const step of pipeline.steps) {
    columns = new Map([...columns, ...changesOf(scopeOf(onnx, step, columns, layout))]);
  }
  const encoded = inputs.map((input): [string, Value] => [
    input.name,
    onnx.cast(encodeInput(onnx, input, columns), "float32"),
  ]);
  const order = schema.map(({ name }) => name);
  onnx.inputs.sort((left, right) => order.indexOf(left.name) - order.indexOf(right.name));
  return new Map(encoded);
}
