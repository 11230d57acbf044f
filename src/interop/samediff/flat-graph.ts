// The tables of a SameDiff file, by the positions of their fields in libnd4j's schema.

import { evaluate } from "../../compiler/evaluate.js";
import { ByteReader } from "../../ndarray/files/byte-reader.js";
import { ELEMENT_TYPES } from "../../ndarray/files/elements.js";
import { parseShapeInfo } from "../../ndarray/files/nd4j/shape-info.js";
import { borrow } from "../../ops/leaves.js";
import { itemAt } from "../../support/lists.js";
import type { ModelSource } from "../model-source.js";
import { Refusal } from "../onnx/import/refusal.js";
import { elementTypeOf, type StoredArray } from "../tensorflow/tensors.js";
import { FlatTable } from "./flat-table.js";

const GRAPH = { variables: 1, nodes: 2, lossVariables: 6, trainingConfig: 7 };
const VARIABLE = { id: 0, name: 1, dtype: 2, shape: 3, array: 4, kind: 6 };
const ARRAY = { shape: 0, buffer: 1, dtype: 2, byteOrder: 3 };
const NODE = {
  inputs: 6,
  floats: 8,
  ints: 9,
  bools: 10,
  dimensions: 11,
  outputs: 15,
  op: 16,
  scalar: 18,
};

const KINDS = ["variable", "constant", "computed", "placeholder"] as const;
const TYPES = [
  ...["inherited", "bool", "float8", "float16", "half2", "float32", "float64", "int8", "int16"],
  ...["int32", "int64", "uint8", "uint16", "uint32", "uint64", "qint8", "qint16", "bfloat16"],
];

export interface FlatArray {
  readonly shapeInfo: readonly number[];
  readonly bytes: Uint8Array;
  readonly type: string;
  readonly isBigEndian: boolean;
}

export interface FlatVariable {
  readonly name: string;
  readonly kind: (typeof KINDS)[number] | undefined;
  readonly type: string;
  readonly shape: readonly number[];
  readonly array: FlatArray | undefined;
}

/** Inputs and outputs are the names of variables. */
export interface FlatNode {
  readonly op: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly lists: Readonly<Record<"ints" | "floats" | "bools" | "dimensions", readonly number[]>>;
  readonly scalar: FlatArray | undefined;
}

export interface FlatGraph {
  readonly variables: readonly FlatVariable[];
  readonly nodes: readonly FlatNode[];
  /** The losses and the labels. */
  readonly forTraining: readonly string[];
}

export function readFlatGraph(source: ModelSource): FlatGraph {
  return source.parse("the graph", () => {
    const graph = FlatTable.root(source.bytes);
    const variables = graph.tables(GRAPH.variables);
    const names = new Map(
      variables.map((each) => [keyOf(each.table(VARIABLE.id)), each.text(VARIABLE.name)]),
    );
    const config = JSON.parse(graph.text(GRAPH.trainingConfig) || "{}");
    return {
      variables: variables.map(variableOf),
      nodes: graph.tables(GRAPH.nodes).map((node) => nodeOf(node, names)),
      forTraining: [...graph.texts(GRAPH.lossVariables), ...(config.dataSetLabelMapping ?? [])],
    };
  });
}

/** A variable goes by the number of its node and of that node's output. */
function keyOf(pair: FlatTable | undefined): string {
  return `${pair?.int(0)}:${pair?.int(1)}`;
}

function typeAt(table: FlatTable, field: number): string {
  return TYPES[table.byte(field)] ?? "string";
}

function variableOf(table: FlatTable): FlatVariable {
  return {
    name: table.text(VARIABLE.name),
    kind: KINDS[table.byte(VARIABLE.kind)],
    type: typeAt(table, VARIABLE.dtype),
    shape: table.longs(VARIABLE.shape),
    array: arrayOf(table.table(VARIABLE.array)),
  };
}

function nodeOf(table: FlatTable, names: ReadonlyMap<string, string>): FlatNode {
  return {
    op: table.text(NODE.op),
    inputs: table.tables(NODE.inputs).map((pair) => names.get(keyOf(pair)) ?? keyOf(pair)),
    outputs: table.texts(NODE.outputs),
    lists: {
      ints: table.longs(NODE.ints),
      floats: table.doubles(NODE.floats),
      bools: [...table.bytes(NODE.bools)],
      dimensions: table.ints(NODE.dimensions),
    },
    scalar: arrayOf(table.table(NODE.scalar)),
  };
}

function arrayOf(table: FlatTable | undefined): FlatArray | undefined {
  return (
    table && {
      shapeInfo: table.longs(ARRAY.shape),
      bytes: table.bytes(ARRAY.buffer),
      type: typeAt(table, ARRAY.dtype),
      isBigEndian: table.byte(ARRAY.byteOrder) === 1,
    }
  );
}

/** Row-major, whatever order it is stored in. */
export function decodeArray(source: ModelSource, array: FlatArray): StoredArray {
  const type = elementTypeOf(array.type);
  if (type === undefined) {
    throw new Refusal(`${array.type} values`);
  }
  const order = array.isBigEndian ? "big" : "little";
  const reader = new ByteReader(array.bytes, order, "SameDiff", { file: source.path });
  const { shape, strides, count } = parseShapeInfo(array.shapeInfo, reader);
  const data = reader.elements(type, count);
  reader.finish();
  const { dtype } = ELEMENT_TYPES[type];
  return {
    shape,
    dtype,
    data: itemAt(evaluate([borrow({ data, dtype, shape, strides })]), 0).data,
  };
}
