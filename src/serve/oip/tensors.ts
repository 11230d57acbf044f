// The tensors of the Open Inference Protocol, as JSON and in its binary extension.

import * as z from "zod";
import type { TypedArray } from "../../engine/dtype.js";
import { fixedCount } from "../../graph/shape.js";
import { bytesOf } from "../../support/bytes.js";
import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { parseJson } from "../bodies.js";
import { badRequest } from "../errors.js";
import { badTensor } from "../inference/bare-graph.js";

/** Gives the length of the JSON, when binary tensors follow it. */
export const HEADER_LENGTH = "inference-header-content-length";

/** Each element of a BYTES tensor follows its length. */
const LENGTH_BYTES = 4;

const NUMBER_ARRAYS = {
  BOOL: Uint8Array,
  UINT8: Uint8Array,
  UINT16: Uint16Array,
  UINT32: Uint32Array,
  UINT64: BigUint64Array,
  INT8: Int8Array,
  INT16: Int16Array,
  INT32: Int32Array,
  INT64: BigInt64Array,
  FP32: Float32Array,
  FP64: Float64Array,
};

type NumberType = keyof typeof NUMBER_ARRAYS;
export type Datatype = NumberType | "BYTES";

const DATATYPES = [...Object.keys(NUMBER_ARRAYS), "BYTES"] as Datatype[];

const inferenceRequest = z.object({
  id: z.string().optional(),
  parameters: z.object({ binary_data_output: z.boolean().optional() }).optional(),
  inputs: z
    .array(
      z.object({
        name: z.string(),
        shape: z.array(z.int().min(0)),
        datatype: z.enum(DATATYPES),
        parameters: z.object({ binary_data_size: z.int().min(0).optional() }).optional(),
        data: z.array(z.unknown()).optional(),
      }),
    )
    .min(1),
  outputs: z
    .array(
      z.object({
        name: z.string(),
        parameters: z.object({ binary_data: z.boolean().optional() }).optional(),
      }),
    )
    .optional(),
});

type WrittenRequest = z.output<typeof inferenceRequest>;

export interface Tensor {
  readonly name: string;
  readonly datatype: Datatype;
  readonly shape: readonly number[];
  /** Row-major. Binary BYTES are buffers. */
  readonly data: ArrayLike<unknown>;
}

export interface InferenceRequest extends Omit<WrittenRequest, "inputs"> {
  readonly inputs: readonly Tensor[];
}

export function decodeRequest(body: Buffer, headerLength = body.length): InferenceRequest {
  if (!Number.isInteger(headerLength) || headerLength < 0 || headerLength > body.length) {
    throw badRequest(`${HEADER_LENGTH} does not fit the body`, "Give the length of the JSON.");
  }
  const { data, error } = inferenceRequest.safeParse(
    parseJson(body.toString("utf8", 0, headerLength)),
  );
  if (data === undefined) {
    const { path, message } = itemAt(error.issues, 0);
    const hint = "Give inputs, each with a name, shape, datatype and data.";
    throw badRequest(`${path.join(".") || "the request"}: ${message}`, hint);
  }
  let offset = headerLength;
  const inputs = data.inputs.map(({ name, shape, datatype, parameters, data: written = [] }) => {
    const size = parameters?.binary_data_size;
    const bytes = body.subarray(offset, offset + (size ?? 0));
    offset += bytes.length;
    const values =
      size === undefined ? written.flat(Math.min(shape.length, 16)) : decodeBytes(bytes, datatype);
    if (values?.length !== fixedCount(shape)) {
      const message = `the data of ${quote(name)} does not fill its shape [${shape.join(", ")}]`;
      throw badTensor(message, "Correct the shape, the datatype or the data.");
    }
    return { name, shape, datatype, data: values };
  });
  return { ...data, inputs };
}

/** Undefined if the bytes end within an element. */
function decodeBytes(bytes: Buffer, datatype: Datatype): ArrayLike<unknown> | undefined {
  if (datatype !== "BYTES") {
    const NumberArray = NUMBER_ARRAYS[datatype];
    const isWhole = bytes.length % NumberArray.BYTES_PER_ELEMENT === 0;
    // The copy is aligned, which a part of the body need not be.
    return isWhole ? new NumberArray(new Uint8Array(bytes).buffer) : undefined;
  }
  const elements: Buffer[] = [];
  let offset = 0;
  while (offset + LENGTH_BYTES <= bytes.length) {
    const start = offset + LENGTH_BYTES;
    offset = start + bytes.readUInt32LE(offset);
    elements.push(bytes.subarray(start, offset));
  }
  return offset === bytes.length ? elements : undefined;
}

export interface OutputTensor extends Tensor {
  readonly data: readonly string[] | TypedArray;
}

/** The outputs that the request asks for, each in the form that it asks for. */
export function encodeOutputs(
  tensors: readonly OutputTensor[],
  { outputs, parameters }: InferenceRequest,
): { outputs: object[]; binary: Uint8Array[] } {
  const binary: Uint8Array[] = [];
  const wanted = outputs?.length
    ? outputs
    : tensors.map(({ name }) => ({ name, parameters: undefined }));
  const described = wanted.map(({ name, parameters: own }) => {
    const tensor = tensors.find((one) => one.name === name);
    if (tensor === undefined) {
      const names = tensors.map((one) => quote(one.name)).join(", ");
      throw badTensor(`there is no output named ${quote(name)}`, `The outputs are ${names}.`);
    }
    const { data, ...type } = tensor;
    if (!(own?.binary_data ?? parameters?.binary_data_output)) {
      return { ...type, data: asJson(tensor) };
    }
    const bytes = encodeBytes(data);
    binary.push(bytes);
    return { ...type, parameters: { binary_data_size: bytes.length } };
  });
  return { outputs: described, binary };
}

function asJson({ datatype, data }: OutputTensor): unknown[] {
  const values = Array.from<unknown>(data);
  if (datatype === "BOOL") {
    return values.map(Boolean);
  }
  return data instanceof BigInt64Array ? values.map(Number) : values;
}

function encodeBytes(data: OutputTensor["data"]): Uint8Array {
  if (ArrayBuffer.isView(data)) {
    return bytesOf(data);
  }
  const parts = data.flatMap((text) => {
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(Buffer.byteLength(text));
    return [length, Buffer.from(text)];
  });
  return Buffer.concat(parts);
}
