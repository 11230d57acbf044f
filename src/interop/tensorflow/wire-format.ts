// The field numbers of TensorFlow's messages. A map is written as its list of entries.

import type { IEnum, IField, IType } from "protobufjs";

/** In the order of their numbers. */
export const DATA_TYPES = [
  ...["INVALID", "FLOAT", "DOUBLE", "INT32", "UINT8", "INT16", "INT8", "STRING", "COMPLEX64"],
  ...["INT64", "BOOL", "QINT8", "QUINT8", "QINT32", "BFLOAT16", "QINT16", "QUINT16", "UINT16"],
  ...["COMPLEX128", "HALF", "RESOURCE", "VARIANT", "UINT32", "UINT64"],
];

/** Added to a type's number for a reference to a variable. */
export const REFERENCE_OFFSET = 100;

function one(id: number, type: string): IField {
  return { id, type };
}

function many(id: number, type: string): IField {
  return { id, type, rule: "repeated" };
}

/** Under proto2 a field that is set to 0 differs from one that is absent, as an attribute needs. */
function message(fields: Record<string, IField>): IType {
  return { edition: "proto2", fields } as IType;
}

function entry(valueType: string, keyType = "string"): IType {
  return message({ key: one(1, keyType), value: one(2, valueType) });
}

const dataTypeNumbers = DATA_TYPES.flatMap((name, number) => [
  [`DT_${name}`, number],
  [`DT_${name}_REF`, number + REFERENCE_OFFSET],
]);

export const messageDefinitions: Record<string, IType | IEnum> = {
  DataType: { values: Object.fromEntries(dataTypeNumbers) },
  Dimension: message({ size: one(1, "int64"), name: one(2, "string") }),
  Shape: message({ dim: many(2, "Dimension"), unknownRank: one(3, "bool") }),
  Tensor: message({
    dtype: one(1, "DataType"),
    tensorShape: one(2, "Shape"),
    versionNumber: one(3, "int32"),
    tensorContent: one(4, "bytes"),
    floatVal: many(5, "float"),
    doubleVal: many(6, "double"),
    intVal: many(7, "int32"),
    stringVal: many(8, "bytes"),
    int64Val: many(10, "int64"),
    boolVal: many(11, "bool"),
    halfVal: many(13, "int32"),
    uint32Val: many(16, "uint32"),
    uint64Val: many(17, "uint64"),
  }),
  FunctionName: message({ name: one(1, "string"), attr: many(2, "Attribute") }),
  List: message({
    s: many(2, "bytes"),
    i: many(3, "int64"),
    f: many(4, "float"),
    b: many(5, "bool"),
    type: many(6, "DataType"),
    shape: many(7, "Shape"),
    tensor: many(8, "Tensor"),
    func: many(9, "FunctionName"),
  }),
  Value: message({
    list: one(1, "List"),
    s: one(2, "bytes"),
    i: one(3, "int64"),
    f: one(4, "float"),
    b: one(5, "bool"),
    type: one(6, "DataType"),
    shape: one(7, "Shape"),
    tensor: one(8, "Tensor"),
    placeholder: one(9, "string"),
    func: one(10, "FunctionName"),
  }),
  Attribute: entry("Value"),
  Origins: message({ originalNodeNames: many(1, "string"), originalFuncNames: many(2, "string") }),
  Node: message({
    name: one(1, "string"),
    op: one(2, "string"),
    input: many(3, "string"),
    device: one(4, "string"),
    attr: many(5, "Attribute"),
    experimentalDebugInfo: one(6, "Origins"),
  }),
  Argument: message({ name: one(1, "string"), type: one(3, "DataType") }),
  FunctionSignature: message({
    name: one(1, "string"),
    inputArg: many(2, "Argument"),
    outputArg: many(3, "Argument"),
    isStateful: one(17, "bool"),
    controlOutput: many(20, "string"),
  }),
  TextEntry: entry("string"),
  ArgumentAttributes: message({ attr: many(1, "Attribute") }),
  ArgumentEntry: entry("ArgumentAttributes", "uint32"),
  Function: message({
    signature: one(1, "FunctionSignature"),
    nodeDef: many(3, "Node"),
    ret: many(4, "TextEntry"),
    attr: many(5, "Attribute"),
    controlRet: many(6, "TextEntry"),
    argAttr: many(7, "ArgumentEntry"),
  }),
  Library: message({ function: many(1, "Function") }),
  Versions: message({
    producer: one(1, "int32"),
    minConsumer: one(2, "int32"),
    badConsumers: many(3, "int32"),
  }),
  Graph: message({
    node: many(1, "Node"),
    library: one(2, "Library"),
    version: one(3, "int32"),
    versions: one(4, "Versions"),
  }),
  TensorInfo: message({
    name: one(1, "string"),
    dtype: one(2, "DataType"),
    tensorShape: one(3, "Shape"),
  }),
  TensorEntry: entry("TensorInfo"),
  Signature: message({ inputs: many(1, "TensorEntry"), outputs: many(2, "TensorEntry") }),
  SignatureEntry: entry("Signature"),
  MetaInfo: message({ tags: many(4, "string"), tensorflowVersion: one(5, "string") }),
  SavedVariable: message({ trainable: one(3, "bool"), name: one(6, "string") }),
  SavedObject: message({ variable: one(7, "SavedVariable") }),
  ObjectGraph: message({ nodes: many(1, "SavedObject") }),
  MetaGraph: message({
    metaInfoDef: one(1, "MetaInfo"),
    graphDef: one(2, "Graph"),
    signatureDef: many(5, "SignatureEntry"),
    objectGraphDef: one(7, "ObjectGraph"),
  }),
  SavedModel: message({ metaGraphs: many(2, "MetaGraph") }),
  BundleHeader: message({ numShards: one(1, "int32"), endianness: one(2, "int32") }),
  BundleEntry: message({
    dtype: one(1, "DataType"),
    shape: one(2, "Shape"),
    shardId: one(3, "int32"),
    offset: one(4, "int64"),
    size: one(5, "int64"),
    crc32c: one(6, "fixed32"),
    slices: many(7, "bytes"),
  }),
};
