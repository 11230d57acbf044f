// The values of a stored tensor, from whichever field or file holds them.

import {
  byteSize,
  createArray,
  DTYPES,
  type DType,
  type TypedArray,
} from "../../../engine/dtype.js";
import { quote } from "../../../support/errors.js";
import type { ModelSource } from "../../model-source.js";
import { ElementType, type TensorProto } from "../schema.js";
import { Refusal } from "./refusal.js";

const EXTERNAL = 1;
const INT64_LIMIT = 2 ** 63;

export interface StoredTensor {
  readonly shape: readonly number[];
  readonly dtype: DType;
  readonly data: TypedArray;
}

export function findDType(elementType: number | undefined): DType | undefined {
  return DTYPES.find((dtype) => ElementType[dtype] === elementType);
}

export function describeType(elementType: number | undefined): string {
  const named = Object.entries(ElementType).find(([, number]) => number === elementType);
  return named === undefined ? `element type ${elementType ?? 0}` : `${named[0]} values`;
}

export function dtypeOf(elementType: number | undefined): DType {
  const dtype = findDType(elementType);
  if (dtype === undefined) {
    throw new Refusal(describeType(elementType));
  }
  return dtype;
}

/** Exporters write "to the end" as the largest int64, which a number rounds up and out of range. */
export function toInt64(value: number): bigint {
  return value >= INT64_LIMIT ? 2n ** 63n - 1n : BigInt(Math.trunc(value));
}

export class TensorReader {
  private readonly files = new Map<string, Uint8Array>();

  constructor(private readonly source: ModelSource) {}

  /** Reads the files that hold these tensors' values, as `read` needs. */
  async loadExternal(tensors: readonly TensorProto[]): Promise<void> {
    for (const tensor of tensors.filter(({ dataLocation }) => dataLocation === EXTERNAL)) {
      const location = externalEntry(tensor, "location") ?? "";
      if (!this.files.has(location)) {
        this.files.set(location, await this.source.readBeside(location));
      }
    }
  }

  read(tensor: TensorProto): StoredTensor {
    const what = `the tensor ${quote(tensor.name ?? "")}`;
    const dtype = dtypeOf(tensor.dataType);
    if (tensor.segment !== undefined) {
      throw new Refusal("a tensor stored in segments");
    }
    const shape = tensor.dims ?? [];
    const count = this.source.countOf(shape, what);
    const raw = tensor.dataLocation === EXTERNAL ? this.external(tensor, what) : tensor.rawData;
    const listed = listedValues(tensor, dtype);
    const held = raw === undefined ? listed.length : raw.length / byteSize(dtype);
    if (held !== count) {
      throw this.source.damaged(`${what} claims ${count} values, and holds ${held}`);
    }
    const data = createArray(dtype, count);
    if (raw !== undefined) {
      new Uint8Array(data.buffer).set(raw);
    } else if (data instanceof BigInt64Array) {
      data.set(listed.map(exactInt64));
    } else {
      data.set(listed);
    }
    return { shape, dtype, data };
  }

  private external(tensor: TensorProto, what: string): Uint8Array {
    const file = this.files.get(externalEntry(tensor, "location") ?? "") ?? new Uint8Array();
    const offset = Number(externalEntry(tensor, "offset") ?? 0);
    const length = Number(externalEntry(tensor, "length") ?? file.length - offset);
    return this.source.slice(file, offset, length, what);
  }
}

function externalEntry({ externalData = [] }: TensorProto, name: string): string | undefined {
  return externalData.find(({ key }) => key === name)?.value;
}

function listedValues(tensor: TensorProto, dtype: DType): readonly number[] {
  const byType: Partial<Record<DType, readonly number[]>> = {
    float32: tensor.floatData ?? [],
    float64: tensor.doubleData ?? [],
    int64: tensor.int64Data ?? [],
  };
  return byType[dtype] ?? tensor.int32Data ?? [];
}

function exactInt64(value: number): bigint {
  if (!Number.isSafeInteger(value) && Math.abs(value) !== INT64_LIMIT) {
    throw new Refusal("a listed integer beyond 2⁵³");
  }
  return toInt64(value);
}
