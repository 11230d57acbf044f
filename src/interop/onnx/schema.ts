// ONNX's protobuf messages, for reading and writing. Fields that are not listed are skipped on
// reading. 64-bit integers are numbers, so those beyond 2⁵³ are rounded.

import protobuf from "protobufjs/light.js";
import { messageDefinitions } from "./wire-format.js";

export const ElementType = {
  float32: 1,
  uint8: 2,
  int8: 3,
  uint16: 4,
  int16: 5,
  int32: 6,
  int64: 7,
  string: 8,
  bool: 9,
  float16: 10,
  float64: 11,
  uint32: 12,
  uint64: 13,
  complex64: 14,
  complex128: 15,
  bfloat16: 16,
} as const;

/** Each is named after the field of `AttributeProto` that holds the value. */
export const AttributeType = {
  f: 1,
  i: 2,
  s: 3,
  t: 4,
  g: 5,
  floats: 6,
  ints: 7,
  strings: 8,
  tensors: 9,
  graphs: 10,
} as const;

export interface Entry {
  key?: string;
  value?: string;
}

export interface TensorProto {
  name?: string;
  dims?: number[];
  dataType?: number;
  /** Little-endian. */
  rawData?: Uint8Array;
  floatData?: number[];
  doubleData?: number[];
  /** Also holds narrower integers, booleans and the bits of 16-bit floats. */
  int32Data?: number[];
  int64Data?: number[];
  uint64Data?: number[];
  stringData?: Uint8Array[];
  /** 1 if the values are in the file that `externalData` names. */
  dataLocation?: number;
  externalData?: Entry[];
  segment?: Uint8Array;
}

export interface AttributeProto {
  name?: string;
  type?: number;
  refAttrName?: string;
  f?: number;
  i?: number;
  s?: Uint8Array;
  t?: TensorProto;
  g?: GraphProto;
  floats?: number[];
  ints?: number[];
  strings?: Uint8Array[];
  tensors?: TensorProto[];
  graphs?: GraphProto[];
}

export interface DimensionProto {
  dimValue?: number;
  dimParam?: string;
}

export interface ValueInfoProto {
  name?: string;
  /** Sequences, maps and optionals have no `tensorType`. */
  type?: { tensorType?: { elemType?: number; shape?: { dim?: DimensionProto[] } } };
  docString?: string;
}

export interface NodeProto {
  name?: string;
  opType?: string;
  domain?: string;
  /** "" stands for an optional input that is left out. */
  input?: string[];
  output?: string[];
  attribute?: AttributeProto[];
  docString?: string;
}

export interface GraphProto {
  name?: string;
  node?: NodeProto[];
  initializer?: TensorProto[];
  /** Not decoded. */
  sparseInitializer?: Uint8Array[];
  input?: ValueInfoProto[];
  output?: ValueInfoProto[];
  valueInfo?: ValueInfoProto[];
  docString?: string;
}

export interface OperatorSetIdProto {
  domain?: string;
  version?: number;
}

export interface ModelProto {
  irVersion?: number;
  opsetImport?: OperatorSetIdProto[];
  producerName?: string;
  producerVersion?: string;
  domain?: string;
  modelVersion?: number;
  docString?: string;
  graph?: GraphProto;
  metadataProps?: Entry[];
}

const root = protobuf.Root.fromJSON({ nested: messageDefinitions });

function decode<Message>(name: string, bytes: Uint8Array): Message {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number }) as Message;
}

/** Throws protobufjs's error for bytes that are no such message. Raw data is a view of `bytes`. */
export function decodeModel(bytes: Uint8Array): ModelProto {
  return decode("Model", bytes);
}

export function decodeTensor(bytes: Uint8Array): TensorProto {
  return decode("Tensor", bytes);
}

export function encodeModel(model: ModelProto): Uint8Array {
  return root.lookupType("Model").encode(model).finish();
}
