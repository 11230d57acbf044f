// Runs one of ONNX's own operator tests, as test/oracles/onnx_node_cases.py wrote it.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ModelSource } from "../../src/interop/model-source.js";
import { TensorReader } from "../../src/interop/onnx/import/tensors.js";
import { decodeModel, decodeTensor, encodeModel } from "../../src/interop/onnx/schema.js";
import { UnsupportedError, type UnsupportedPart } from "../../src/interop/problems.js";
import { NDArray } from "../../src/ndarray/ndarray.js";
import { importNetwork, runImported } from "../interop/run-imported.js";

const OLDEST_OPSET = 9;

// Those of ONNX's own runner.
const RELATIVE_TOLERANCE = 1e-3;
const ABSOLUTE_TOLERANCE = 1e-7;

export interface Outcome {
  /** The operator, for a case that has only one. */
  readonly operator?: string;
  readonly refused?: readonly UnsupportedPart[];
  readonly fault?: string;
}

function storedTensor(folder: string, role: string, index: number) {
  return decodeTensor(readFileSync(join(folder, `${role}_${index}.pb`)));
}

/**
 * The cases feed shapes and axes as inputs, where exporters store them. If Lathe asks for that, all
 * inputs after the first are stored in the model, and then the first too.
 */
async function importCase(folder: string, model) {
  const { input = [], initializer = [] } = model.graph;
  let file = join(folder, "model.onnx");
  // A case names the opset in which its operator last changed, which may be before the oldest.
  const standard = model.opsetImport.find(({ domain }) => !domain);
  if (standard?.version < OLDEST_OPSET) {
    standard.version = OLDEST_OPSET;
    file = join(folder, "raised.onnx");
    writeFileSync(file, encodeModel(model));
  }
  for (const firstStored of [1, 0]) {
    try {
      return await importNetwork(file);
    } catch (error) {
      if (!(error instanceof UnsupportedError && error.message.includes("known only when"))) {
        throw error;
      }
    }
    const stored = input.map(({ name }, at) => ({ ...storedTensor(folder, "input", at), name }));
    const graph = { ...model.graph, initializer: [...initializer, ...stored.slice(firstStored)] };
    file = join(folder, "stored.onnx");
    writeFileSync(file, encodeModel({ ...model, graph }));
  }
  return importNetwork(file);
}

function isClose(actual, expected) {
  if (typeof expected === "bigint" || !Number.isFinite(expected)) {
    return Object.is(actual, expected);
  }
  return (
    Math.abs(actual - expected) <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * Math.abs(expected)
  );
}

function difference(actual: NDArray, expected) {
  const [type, wanted] = [actual, expected].map(({ dtype, shape }) => `${dtype} [${shape}]`);
  if (type !== wanted) {
    return `${type} for ${wanted}`;
  }
  const values = actual.toTypedArray();
  const agrees = expected.dtype.startsWith("float") ? isClose : Object.is;
  const at = expected.data.findIndex((value, index) => !agrees(values[index], value));
  return at === -1 ? undefined : `${values[at]} for ${expected.data[at]} at ${at}`;
}

export async function runCase(folder: string): Promise<Outcome> {
  const source = await ModelSource.open(join(folder, "model.onnx"));
  const model = decodeModel(source.bytes);
  const { node = [], input = [], output = [] } = model.graph ?? {};
  const operator = node.length === 1 ? node[0].opType : undefined;
  const read = (role, index) => new TensorReader(source).read(storedTensor(folder, role, index));
  try {
    const network = await importCase(folder, model);
    const feeds = input.flatMap(({ name }, at) =>
      network.inputs.has(name) ? [[name, new NDArray(read("input", at))]] : [],
    );
    const results = runImported(network, Object.fromEntries(feeds));
    const faults = output.map(({ name }, at) => difference(results[name], read("output", at)));
    return { operator, fault: faults.find(Boolean) };
  } catch (error) {
    return error instanceof UnsupportedError
      ? { operator, refused: error.parts }
      : { operator, fault: String(error) };
  }
}
