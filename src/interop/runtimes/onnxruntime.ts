// ONNX Runtime, through the onnxruntime-node that the user has installed.

import { access } from "node:fs/promises";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { DenseTensor } from "../../compiler/tensor-runner.js";
import { DTYPES, type DType, type TypedArray } from "../../engine/dtype.js";
import type { TensorType } from "../../graph/shape.js";
import { escapeControls, quote, UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import { valueAt } from "../../support/lists.js";
import { packagePath } from "../../support/package-root.js";
import { fitFeeds } from "./feeds.js";
import type { OpenRuntime, Tensors } from "./runtime.js";

const PACKAGE = "onnxruntime-node";
/** It would print each failure as well as throw it. */
const LOG_ONLY_FATAL = 4;

// The little of the package that is used. Its own types are not installed.
interface OrtTensor {
  readonly dims: readonly number[];
  readonly data: TypedArray;
}

interface OrtMetadata {
  readonly name: string;
  readonly type?: string;
  readonly shape?: readonly (number | string)[];
}

interface OrtSession {
  readonly inputMetadata?: readonly OrtMetadata[];
  readonly outputMetadata: readonly OrtMetadata[];
  run(feeds: Record<string, OrtTensor>, options: object): Promise<Record<string, OrtTensor>>;
  release(): Promise<void>;
}

interface Ort {
  readonly InferenceSession: { create(path: string, options: object): Promise<OrtSession> };
  readonly Tensor: new (type: DType, data: TypedArray, dims: readonly number[]) => OrtTensor;
}

function missingPackage(): UserError {
  return new UserError({
    code: "missing-runtime",
    message: `--runtime onnxruntime needs ${PACKAGE} 1.22 or later, which is not installed`,
    hint: `Run \`ONNXRUNTIME_NODE_INSTALL=skip npm install ${PACKAGE}\` here, or beside Lathe.`,
  });
}

function loadPackage(): Ort {
  const load = createRequire(packagePath("package.json"));
  let path: string;
  try {
    path = load.resolve(PACKAGE, { paths: [packagePath(), process.cwd()] });
  } catch {
    throw missingPackage();
  }
  return load(path);
}

export const openOnnxRuntime: OpenRuntime = async (file, { threads = 0 }) => {
  await access(file).catch((error: unknown) => {
    throw fileError(error, file, "read");
  });
  const ort = loadPackage();
  const fail = (cause: unknown): never => {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new UserError({
      code: "runtime-failed",
      at: { file },
      message: `ONNX Runtime failed: ${escapeControls(reason.trim())}`,
      hint: "Give a whole ONNX file, and arrays that fit its inputs.",
      cause,
    });
  };
  const quiet = { logSeverityLevel: LOG_ONLY_FATAL };
  const options = { ...quiet, intraOpNumThreads: threads };
  const session = await ort.InferenceSession.create(resolve(file), options).catch(fail);
  if (session.inputMetadata === undefined) {
    throw missingPackage();
  }
  const inputs = typesOf(session.inputMetadata, file);
  const outputs = typesOf(session.outputMetadata, file);
  return {
    inputNames: [...inputs.keys()],
    types: { inputs, outputs },
    async run(given): Promise<Tensors> {
      const feeds = [...fitFeeds(inputs, given).feeds].map(([name, { dtype, data, shape }]) => [
        name,
        new ort.Tensor(dtype, data, shape),
      ]);
      const answer = await session.run(Object.fromEntries(feeds), quiet).catch(fail);
      const byName = new Map(Object.entries(answer));
      const results = [...outputs].map(([name, { dtype }]): [string, DenseTensor] => {
        const { dims: shape, data } = valueAt(byName, name);
        return [name, { shape, dtype, data }];
      });
      return new Map(results);
    },
    close: () => session.release(),
  };
};

function typesOf(described: readonly OrtMetadata[], file: string): Map<string, TensorType> {
  const types = described.map(({ name, type, shape = [] }, place): [string, TensorType] => {
    const dtype = DTYPES.find((known) => known === type);
    if (dtype === undefined) {
      throw new UserError({
        code: "unsupported-dtype",
        at: { file },
        message: `${quote(name)} is ${type ?? "no tensor"}, and arrays hold ${DTYPES.join(", ")}`,
        hint: "Export the network alone. For a Lathe model, add --network-only.",
      });
    }
    // An open size may have no name. A first axis is then taken for the examples.
    const symbolAt = (axis: number): string => (axis === 0 ? "batch" : `size${place}_${axis}`);
    const isNameless = (dim: number | string): boolean => dim === "" || Number(dim) < 0;
    return [
      name,
      { dtype, shape: shape.map((dim, axis) => (isNameless(dim) ? symbolAt(axis) : dim)) },
    ];
  });
  return new Map(types);
}
