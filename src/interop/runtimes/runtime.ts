// What runs a model on bare tensors: Lathe's engine, or one that the user has installed.

import type { DenseTensor, TensorTypes } from "../../compiler/tensor-runner.js";

export type Tensors = ReadonlyMap<string, DenseTensor>;

export interface RuntimeSettings {
  readonly threads?: number | undefined;
}

export interface TensorRuntime {
  /** In the model's order. */
  readonly inputNames: readonly string[];
  /** Absent if the runtime cannot tell before it runs. */
  readonly types?: { readonly inputs: TensorTypes; readonly outputs: TensorTypes };
  run(feeds: Tensors): Tensors | Promise<Tensors>;
  close?(): Promise<void>;
}

export type OpenRuntime = (file: string, settings: RuntimeSettings) => Promise<TensorRuntime>;

/** These run code that is not Lathe's, so only `--runtime` ever opens one. */
export const OUTSIDE_RUNTIMES = {
  onnxruntime: async (): Promise<OpenRuntime> => (await import("./onnxruntime.js")).openOnnxRuntime,
  tvm: async (): Promise<OpenRuntime> => (await import("./tvm.js")).openTvm,
};

export type RuntimeName = "lathe" | keyof typeof OUTSIDE_RUNTIMES;
