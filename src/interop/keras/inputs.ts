// The placeholders for a model's inputs.

import * as z from "zod";
import type { DType } from "../../engine/dtype.js";
import { BATCH, type Dim, TIME } from "../../graph/dims.js";
import { quote, UserError } from "../../support/errors.js";
import { Value } from "./definition.js";
import { isModel, type KerasLayer } from "./structure.js";
import type { TraceSetting } from "./tracer.js";

/** The engine's convolutions need a fixed size. */
const USUAL_IMAGE_SIDE = 224;
const KEPT_TYPES: readonly DType[] = ["int32", "int64", "bool"];

const statedShape = z.array(z.int().positive().nullable()).min(1);

interface StatedInput {
  readonly name: string;
  readonly shape: unknown;
  readonly dtype?: unknown;
}

function describe({ name, type, config }: KerasLayer): StatedInput {
  const shape = config.batch_shape ?? config.batch_input_shape;
  return type === "InputLayer"
    ? { name, shape, dtype: config.dtype }
    : { name: `${name}_input`, shape };
}

function statedInputs(model: KerasLayer): StatedInput[] {
  if (model.ends !== undefined) {
    return model.ends.inputs
      .flatMap(({ layer }) => model.children.find(({ name }) => name === layer) ?? [])
      .map(describe);
  }
  const [first = model] = model.children;
  if (first !== model && isModel(first)) {
    return statedInputs(first);
  }
  const input = describe(first);
  return [{ ...input, shape: input.shape ?? model.config.build_input_shape }];
}

function shapeOf({ name, shape }: StatedInput, setting: TraceSetting): readonly Dim[] {
  const given = setting.context.inputShapes?.get(name);
  if (given !== undefined) {
    return given;
  }
  const sizes = statedShape.safeParse(shape).data?.slice(1);
  const flag = `--input-shape ${name}=batch,SIZE,…`;
  if (sizes === undefined) {
    throw new UserError({
      code: "bad-shape",
      at: { file: setting.source.path },
      message: `the model gives no shape for its input ${quote(name)}`,
      hint: "Give one with --input-shape NAME=batch,SIZE,…",
    });
  }
  const isImage = sizes.length === 3;
  if (isImage && sizes.includes(null)) {
    const taken = `they are taken to be ${USUAL_IMAGE_SIDE}. Choose others with ${flag}`;
    setting.builder.notes.push(`The input ${quote(name)} leaves sizes open, and ${taken}`);
  }
  return [BATCH, ...sizes.map((size) => size ?? (isImage ? USUAL_IMAGE_SIDE : TIME))];
}

export function declareInputs(model: KerasLayer, setting: TraceSetting): Value[] {
  return statedInputs(model).map((input) => {
    const shape = shapeOf(input, setting);
    const dtype = KEPT_TYPES.find((kept) => kept === input.dtype) ?? "float32";
    const channelsFirst = setting.channelsFirst && shape.length > 2;
    return new Value(setting.builder.input(input.name, shape, { dtype, channelsFirst }));
  });
}
