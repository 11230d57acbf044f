// A model's raw outputs as `.npy`, `.npz` or a table.

import type { DenseTensor } from "../../compiler/tensor-runner.js";
import type { DataLog } from "../../data/log.js";
import { formatOfOutput, openWriter, warnOfEnding } from "../../data/writers/index.js";
import type { OutputColumn, TableWriter } from "../../data/writers/writer.js";
import { reinterpret } from "../../engine/dtype.js";
import { fixedCount } from "../../graph/shape.js";
import { badTensor } from "../../interop/runtimes/feeds.js";
import type { Tensors } from "../../interop/runtimes/runtime.js";
import { encodeElements } from "../../ndarray/files/elements.js";
import { encodeNpyHeader } from "../../ndarray/files/npy.js";
import { npz } from "../../ndarray/files/npz.js";
import { quote } from "../../support/errors.js";
import type { Output } from "../../support/files.js";
import { itemAt, range, valueAt } from "../../support/lists.js";
import type { PredictRequest } from "../types.js";

export interface TensorWriter {
  write(batch: Tensors): Promise<void>;
  finish(): Promise<void>;
}

interface Opening {
  readonly output: Output;
  /** The first batch's results, each with the shape of the whole. */
  readonly whole: Tensors;
  readonly log: DataLog;
}

export function openTensorWriter(request: PredictRequest, opening: Opening): Promise<TensorWriter> {
  const ending = request.format === undefined ? (request.out ?? "").toLowerCase().slice(-4) : "";
  if (ending === ".npy") {
    return openNpy(opening);
  }
  return ending === ".npz" ? openNpz(opening, request.out) : openTable(opening, request);
}

async function openNpy({ output, whole, log }: Opening): Promise<TensorWriter> {
  const [name, { dtype, shape }] = itemAt([...whole], 0);
  if (whole.size > 1) {
    log.warn({
      code: "outputs-left-out",
      message: `a .npy file holds only ${quote(name)}, the first of ${whole.size} outputs; write a .npz for all of them`,
    });
  }
  await output.write(encodeNpyHeader(dtype, shape));
  return {
    write: (batch) => output.write(encodeElements(valueAt(batch, name).data, "little")),
    finish: async () => {},
  };
}

async function openNpz({ output, whole }: Opening, file?: string): Promise<TensorWriter> {
  const batches: Tensors[] = [];
  const joined = (name: string, { shape, dtype }: DenseTensor): DenseTensor => {
    const parts = batches.map((batch) => reinterpret(valueAt(batch, name).data, "uint8"));
    // The copy is aligned, which a small buffer need not be.
    const bytes = new Uint8Array(Buffer.concat(parts as Uint8Array[]));
    return { shape, dtype, data: reinterpret(bytes, dtype) };
  };
  return {
    async write(batch): Promise<void> {
      batches.push(batch);
    },
    finish(): Promise<void> {
      const arrays = new Map([...whole].map(([name, type]) => [name, joined(name, type)]));
      return output.write(npz.encode(arrays, { file }, {}));
    },
  };
}

async function openTable(
  { output, whole, log }: Opening,
  { out, verbatim, format = formatOfOutput(out) }: PredictRequest,
): Promise<TensorWriter> {
  if (new Set([...whole.values()].map(({ shape }) => shape[0] ?? 1)).size > 1) {
    throw badTensor(
      "the outputs differ in their rows, so no table holds them",
      "Add --out FILE.npz.",
    );
  }
  const names = [...whole].flatMap(([name, tensor]) =>
    widthOf(tensor) === 1 ? [name] : range(widthOf(tensor)).map((index) => `${name}[${index}]`),
  );
  warnOfEnding(out, format, log);
  const table: TableWriter = await openWriter({ format, names, verbatim, output }, log);
  return {
    write: (batch) => table.write([...batch.values()].flatMap(columnsOf)),
    finish: () => table.finish(),
  };
}

function widthOf({ shape }: DenseTensor): number {
  return fixedCount(shape.slice(1));
}

function columnsOf(tensor: DenseTensor): OutputColumn[] {
  const { shape, dtype, data } = tensor;
  const [rows = 1] = shape;
  const width = widthOf(tensor);
  return range(width).map((index) => {
    const column = dtype === "float32" ? new Float32Array(rows) : new Float64Array(rows);
    return column.map((_, row) => Number(data[row * width + index]));
  });
}
