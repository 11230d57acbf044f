// The field numbers of ONNX's messages.

import type { IField, IType } from "protobufjs";

function one(id: number, type: string): IField {
  return { id, type };
}

function many(id: number, type: string, packed = false): IField {
  return { id, type, rule: "repeated", options: { packed } };
}

/** Under proto2 a field that is set to 0 is written, and differs from one that is absent. */
function message(fields: Record<string, IField>): IType {
  return { edition: "proto2", fields } as IType;
}

export const messageDefinitions: Record<string, IType> = {
  Entry: message({ key: one(1, "string"), value: one(2, "string") }),
  OperatorSet: message({ domain: one(1, "string"), version: one(2, "int64") }),
  Model: message({
    irVersion: one(1, "int64"),
    producerName: one(2, "string"),
    producerVersion: one(3, "string"),
    domain: one(4, "string"),
    modelVersion: one(5, "int64"),
    docString: one(6, "string"),
    graph: one(7, "Graph"),
    opsetImport: many(8, "OperatorSet"),
    metadataProps: many(14, "Entry"),
  }),
  Graph: message({
    node: many(1, "Node"),
    name: one(2, "string"),
    initializer: many(5, "Tensor"),
    docString: one(10, "string"),
    input: many(11, "ValueInfo"),
    output: many(12, "ValueInfo"),
    valueInfo: many(13, "ValueInfo"),
    sparseInitializer: many(15, "bytes"),
  }),
  Node: message({
    input: many(1, "string"),
    output: many(2, "string"),
    name: one(3, "string"),
    opType: one(4, "string"),
    attribute: many(5, "Attribute"),
    docString: one(6, "string"),
    domain: one(7, "string"),
  }),
  Attribute: message({
    name: one(1, "string"),
    f: one(2, "float"),
    i: one(3, "int64"),
    s: one(4, "bytes"),
    t: one(5, "Tensor"),
    g: one(6, "Graph"),
    floats: many(7, "float"),
    ints: many(8, "int64"),
    strings: many(9, "bytes"),
    tensors: many(10, "Tensor"),
    graphs: many(11, "Graph"),
    type: one(20, "int32"),
    refAttrName: one(21, "string"),
  }),
  Tensor: message({
    dims: many(1, "int64"),
    dataType: one(2, "int32"),
    segment: one(3, "bytes"),
    floatData: many(4, "float", true),
    int32Data: many(5, "int32", true),
    stringData: many(6, "bytes"),
    int64Data: many(7, "int64", true),
    name: one(8, "string"),
    rawData: one(9, "bytes"),
    doubleData: many(10, "double", true),
    uint64Data: many(11, "uint64", true),
    externalData: many(13, "Entry"),
    dataLocation: one(14, "int32"),
  }),
  ValueInfo: message({ name: one(1, "string"), type: one(2, "Type"), docString: one(3, "string") }),
  Type: message({ tensorType: one(1, "TensorType") }),
  TensorType: message({ elemType: one(1, "int32"), shape: one(2, "Shape") }),
  Shape: message({ dim: many(1, "Dimension") }),
  Dimension: message({ dimValue: one(1, "int64"), dimParam: one(2, "string") }),
};
