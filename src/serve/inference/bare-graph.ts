// A model's network without its pipeline: tensors in, tensors out.

import { type ExampleType, Predictor } from "../../compiler/predictor.js";
import type { DType, TypedArray } from "../../engine/dtype.js";
import { fixedCount } from "../../graph/shape.js";
import { badTensor } from "../../interop/runtimes/feeds.js";
import type { SavedModel } from "../../model/zip.js";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import type { EngineSettings } from "../../tasks/task.js";

/** Stands for a size that each request chooses. */
export const ANY_SIZE = -1;

export interface TensorType {
  readonly name: string;
  readonly dtype: DType;
  readonly shape: readonly number[];
}

export interface GraphTensor {
  readonly name: string;
  readonly shape: readonly number[];
  readonly dtype: DType;
  /** Row-major. */
  readonly values: TypedArray;
}

export interface ServedGraph {
  readonly inputs: readonly TensorType[];
  readonly outputs: readonly TensorType[];
  run(given: readonly GraphTensor[]): GraphTensor[];
}

export class BareGraph implements ServedGraph {
  readonly inputs: readonly TensorType[];
  readonly outputs: readonly TensorType[];
  private readonly predictor: Predictor;

  constructor({ graph, weights }: SavedModel, settings: EngineSettings & { batchSize?: number }) {
    this.predictor = new Predictor(graph, weights, settings);
    this.inputs = typesOf(this.predictor.inputs);
    this.outputs = typesOf(this.predictor.outputs);
  }

  /** The series of one call are of equal length. */
  run(given: readonly GraphTensor[]): GraphTensor[] {
    const tensors = this.inputs.map((type) => requireInput(type, given));
    const [rows = 0] = itemAt(tensors, 0).shape;
    const ofSeries = tensors.filter(({ name }) => this.predictor.inputs[name]?.perStep);
    // A network for one fixed length has no varying axis, and may still read the lengths.
    const [, steps = 1] = (ofSeries[0] ?? itemAt(tensors, 0)).shape;
    if (
      tensors.some(({ shape }) => shape[0] !== rows) ||
      ofSeries.some(({ shape }) => shape[1] !== steps)
    ) {
      throw badTensor("the inputs differ in their number of examples or steps", "Make them agree.");
    }
    const offsets = new Int32Array(rows + 1).map((_, row) => row * steps);
    const inputs = Object.fromEntries(
      tensors.map(({ name, values }) => [name, values as Float32Array | Uint8Array]),
    );
    const results = this.predictor.predict(inputs, rows, offsets);
    return Object.entries(this.predictor.outputs).map(([name, { shape, perStep }]) => {
      const values = results[name] ?? new Float32Array(0);
      const time = perStep ? [values.length / rows / fixedCount(shape)] : [];
      return { name, shape: [rows, ...time, ...shape], dtype: "float32", values };
    });
  }
}

function typesOf(types: Readonly<Record<string, ExampleType>>): TensorType[] {
  return Object.entries(types).map(([name, { dtype, shape, perStep }]) => {
    return { name, dtype, shape: [ANY_SIZE, ...(perStep ? [ANY_SIZE] : []), ...shape] };
  });
}

function requireInput({ name, shape }: TensorType, given: readonly GraphTensor[]): GraphTensor {
  const tensor = given.find((one) => one.name === name);
  if (tensor === undefined) {
    const names = given.map((one) => one.name);
    throw badTensor(`the input ${quote(name)} is absent`, suggestName(name, names));
  }
  const fits = (size: number, axis: number): boolean =>
    shape[axis] === ANY_SIZE ? size > 0 : size === shape[axis];
  if (tensor.shape.length !== shape.length || !tensor.shape.every(fits)) {
    const shapes = `[${tensor.shape.join(", ")}], and the graph takes [${shape.join(", ")}]`;
    throw badTensor(`the input ${quote(name)} is ${shapes}`, "There, -1 is any size from 1.");
  }
  return tensor;
}

export { badTensor };
