import type { TensorTypes } from "../../compiler/tensor-runner.js";
import type { EngineRuntime } from "../../interop/runtimes/engine.js";
import { ANY_SIZE, type GraphTensor, type ServedGraph, type TensorType } from "./bare-graph.js";

/** An imported model's tensors keep the shapes and types of its own framework. */
export function serveImported({ types, run }: EngineRuntime): ServedGraph {
  return {
    inputs: describe(types.inputs),
    outputs: describe(types.outputs),
    run(given): GraphTensor[] {
      const feeds = given.map(({ name, shape, dtype, values }) => {
        return [name, { shape, dtype, data: values }] as const;
      });
      return [...run(new Map(feeds))].map(([name, { shape, dtype, data }]) => {
        return { name, shape, dtype, values: data };
      });
    },
  };
}

function describe(types: TensorTypes): TensorType[] {
  return [...types].map(([name, { dtype, shape }]) => {
    return { name, dtype, shape: shape.map((dim) => (typeof dim === "number" ? dim : ANY_SIZE)) };
  });
}
