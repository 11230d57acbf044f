// A built graph as the bytes of a ModelProto.

import { bytesOf } from "../../support/bytes.js";
import { valueAt } from "../../support/lists.js";
import {
  type AttributeProto,
  AttributeType,
  ElementType,
  encodeModel,
  type TensorProto,
  type ValueInfoProto,
} from "../onnx/schema.js";
import type { Attribute, Constant, OnnxBuilder, OnnxNode, Port, Value } from "./builder.js";

const IR_VERSION = 8;
const OPSET = 18;
const ML_OPSET = { domain: "ai.onnx.ml", version: 2 };

function domainOf({ op }: OnnxNode): string {
  return op === "LabelEncoder" ? ML_OPSET.domain : "";
}

function utf8(texts: readonly string[]): Uint8Array[] {
  return texts.map((text) => Buffer.from(text));
}

function attributeMessage(name: string, value: Attribute): AttributeProto {
  if (typeof value === "number") {
    return { name, type: AttributeType.i, i: value };
  }
  if (typeof value === "string") {
    return { name, type: AttributeType.s, s: Buffer.from(value) };
  }
  if ("floats" in value) {
    return { name, type: AttributeType.floats, floats: [...value.floats] };
  }
  return "strings" in value
    ? { name, type: AttributeType.strings, strings: utf8(value.strings) }
    : { name, type: AttributeType.ints, ints: [...value] };
}

function tensorMessage(name: string, { type }: Value, { shape, data }: Constant): TensorProto {
  const content = ArrayBuffer.isView(data)
    ? { rawData: bytesOf(data) }
    : { stringData: utf8(data) };
  return { name, dims: [...shape], dataType: ElementType[type], ...content };
}

function portMessage(name: string, { value, shape }: Port): ValueInfoProto {
  const dim = shape.map((one) => (typeof one === "number" ? { dimValue: one } : { dimParam: one }));
  const tensorType = { elemType: ElementType[value.type], shape: { dim } };
  return { name, type: { tensorType } };
}

/** Only what the outputs depend on. */
function neededNodes({ nodes, outputs }: OnnxBuilder): OnnxNode[] {
  const needed = new Set(outputs.map(({ value }) => value));
  const kept: OnnxNode[] = [];
  for (const node of nodes.toReversed()) {
    if (node.outputs.some((output) => needed.has(output))) {
      kept.push(node);
      for (const input of node.inputs) {
        needed.add(input);
      }
    }
  }
  return kept.reverse();
}

/** Inputs choose first. A name that is taken gains underscores. */
function nameValues(ports: readonly Port[], inner: readonly Value[]): Map<Value, string> {
  const wishes = [
    ...ports.map(({ value, name }) => ({ value, name })),
    ...inner.map((value, index) => ({ value, name: `${value.hint}_${index}` })),
  ];
  const names = new Map<Value, string>();
  // The empty name stands for an absent value.
  const taken = new Set([""]);
  for (const { value, name } of wishes) {
    let free = name;
    while (taken.has(free)) {
      free += "_";
    }
    taken.add(free);
    names.set(value, names.get(value) ?? free);
  }
  return names;
}

export interface EncodedModel {
  readonly bytes: Uint8Array;
  /** The names in the file, in the order of the builder's ports. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

export function encodeOnnx(onnx: OnnxBuilder, graphName: string): EncodedModel {
  const nodes = neededNodes(onnx);
  const values = new Set(nodes.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]));
  const names = nameValues([...onnx.inputs, ...onnx.outputs], [...values]);
  const nameOf = (value: Value): string => valueAt(names, value);
  const graph = {
    name: graphName,
    node: nodes.map((node) => ({
      opType: node.op,
      domain: domainOf(node),
      input: node.inputs.map(nameOf),
      output: node.outputs.map(nameOf),
      attribute: Object.entries(node.attributes).map((entry) => attributeMessage(...entry)),
    })),
    initializer: [...onnx.constants]
      .filter(([value]) => values.has(value))
      .map(([value, constant]) => tensorMessage(nameOf(value), value, constant)),
    input: onnx.inputs.map((port) => portMessage(nameOf(port.value), port)),
    output: onnx.outputs.map((port) => portMessage(nameOf(port.value), port)),
  };
  const model = {
    irVersion: IR_VERSION,
    producerName: "Lathe",
    opsetImport: [{ domain: "", version: OPSET }, ...(nodes.some(domainOf) ? [ML_OPSET] : [])],
    metadataProps: [...onnx.metadata].map(([key, value]) => ({ key, value })),
    graph,
  };
  return {
    bytes: encodeModel(model),
    inputs: onnx.inputs.map(({ value }) => nameOf(value)),
    outputs: onnx.outputs.map(({ value }) => nameOf(value)),
  };
}
