// TensorFlow's protobuf messages, as far as Lathe reads them. 64-bit integers are numbers.

import textFormat from "protobufjs/ext/textformat.js";
import protobuf from "protobufjs/light.js";
import { messageDefinitions } from "./wire-format.js";

export interface Entry<Value> {
  key?: string;
  value?: Value;
}

export interface ShapeProto {
  dim: { size?: number }[];
  unknownRank?: boolean;
}

export interface TensorProto {
  dtype?: number;
  tensorShape?: ShapeProto;
  tensorContent?: Uint8Array;
  floatVal: number[];
  doubleVal: number[];
  intVal: number[];
  stringVal: Uint8Array[];
  int64Val: number[];
  boolVal: boolean[];
  halfVal: number[];
  uint32Val: number[];
  uint64Val: number[];
}

export interface AttrValue {
  list?: { i: number[] };
  s?: Uint8Array;
  i?: number;
  f?: number;
  b?: boolean;
  type?: number;
  shape?: ShapeProto;
  tensor?: TensorProto;
  func?: { name?: string };
}

export interface NodeDef {
  name?: string;
  op?: string;
  input: string[];
  attr: Entry<AttrValue>[];
}

export interface FunctionDef {
  signature?: { name?: string; inputArg: { name?: string }[]; outputArg: { name?: string }[] };
  nodeDef: NodeDef[];
  ret: Entry<string>[];
}

export interface GraphDef {
  node: NodeDef[];
  library?: { function: FunctionDef[] };
  versions?: { producer?: number };
}

export interface TensorInfo {
  name?: string;
  dtype?: number;
  tensorShape?: ShapeProto;
}

export interface MetaGraphDef {
  metaInfoDef?: { tags: string[]; tensorflowVersion?: string };
  graphDef?: GraphDef;
  signatureDef: Entry<{ inputs: Entry<TensorInfo>[]; outputs: Entry<TensorInfo>[] }>[];
  objectGraphDef?: { nodes: { variable?: { trainable?: boolean; name?: string } }[] };
}

export interface BundleEntry {
  dtype?: number;
  shape?: ShapeProto;
  shardId?: number;
  offset?: number;
  size?: number;
  crc32c?: number;
  slices: Uint8Array[];
}

interface Messages {
  Graph: GraphDef;
  SavedModel: { metaGraphs: MetaGraphDef[] };
  BundleHeader: { numShards?: number; endianness?: number };
  BundleEntry: BundleEntry;
}

const root = protobuf.Root.fromJSON({ nested: messageDefinitions });
const CONVERSION = { longs: Number, arrays: true };

/** Throws protobufjs's error for bytes that are no such message. */
export function decode<Name extends keyof Messages>(name: Name, bytes: Uint8Array): Messages[Name] {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), CONVERSION) as Messages[Name];
}

export function parseTextGraph(text: string): GraphDef {
  const type = root.lookupType("Graph");
  return type.toObject(textFormat.fromText(type, text), CONVERSION) as GraphDef;
}

export function sizesOf(shape: ShapeProto | undefined): number[] {
  return shape?.dim.map(({ size = 0 }) => size) ?? [];
}

export function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString();
}
