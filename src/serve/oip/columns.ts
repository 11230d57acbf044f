// A model with a pipeline has one input tensor for each column, and one output for each field.

import { holdsFiles, type IntakeColumn } from "../../data/intake.js";
import type { OutputColumn } from "../../data/writers/index.js";
import { formatFloat32 } from "../../data/writers/numbers.js";
import { quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { ANY_SIZE, badTensor } from "../inference/bare-graph.js";
import { columnsOf, type Field, type Outputs } from "../inference/outputs.js";
import type { Row } from "../inference/rows.js";
import type { Datatype, OutputTensor, Tensor } from "./tensors.js";

const DATATYPES: Partial<Record<IntakeColumn["type"], Datatype>> = {
  double: "FP64",
  integer: "INT64",
  long: "INT64",
  boolean: "BOOL",
};

export function inputTypeOf({ name, type }: IntakeColumn): Omit<Tensor, "data"> {
  return { name, datatype: DATATYPES[type] ?? "BYTES", shape: [ANY_SIZE] };
}

/** Any datatype will do for any column, since each value is read as a cell. */
export function rowsOfTensors(tensors: readonly Tensor[], columns: readonly IntakeColumn[]): Row[] {
  const rowCount = itemAt(tensors, 0).data.length;
  const odd = tensors.find(({ shape, data }) => data.length !== rowCount || shape[0] !== rowCount);
  if (odd !== undefined) {
    throw badTensor(
      `the input ${quote(odd.name)} is [${odd.shape.join(", ")}], not one value for each row`,
      "Give every column the shape [rows] or [rows, 1].",
    );
  }
  const files = new Set(columns.filter(holdsFiles).map(({ name }) => name));
  const cellAt = ({ name, datatype, data }: Tensor, row: number): unknown => {
    const value = data[row];
    if (Buffer.isBuffer(value)) {
      return files.has(name) ? value : value.toString();
    }
    if (datatype === "FP32" && typeof value === "number") {
      return Number(formatFloat32(Math.fround(value)));
    }
    return datatype === "BOOL" && typeof value === "number" ? value !== 0 : value;
  };
  return range(rowCount).map((row) =>
    Object.fromEntries(tensors.map((tensor) => [tensor.name, cellAt(tensor, row)])),
  );
}

/** A group of numbers, such as `probabilities`, is one matrix. Other groups stay columns. */
export function tensorsOfOutputs(outputs: Outputs): OutputTensor[] {
  const columns = columnsOf(outputs);
  const rows = outputs.end - outputs.first;
  function tensorsOf(name: string, field: Field, isByTarget: boolean): OutputTensor[] {
    if (typeof field === "number") {
      return [vectorOf(name, itemAt(columns, field))];
    }
    const members = [...field.entries()];
    const group = members.map(([, one]) => (typeof one === "number" ? itemAt(columns, one) : []));
    if (isByTarget || !group.every((column) => ArrayBuffer.isView(column))) {
      return members.flatMap(([key, member]) => tensorsOf(`${name}[${key}]`, member, false));
    }
    return [{ name, datatype: "FP32", shape: [rows, group.length], data: matrixOf(group, rows) }];
  }
  const { fields, hasSeveralTargets } = outputs.table;
  return [...fields].flatMap(([name, field]) => tensorsOf(name, field, hasSeveralTargets));
}

function vectorOf(name: string, column: OutputColumn): OutputTensor {
  const shape = [column.length];
  if (column instanceof Float32Array) {
    const data = Float64Array.from(column, (value) => Number(formatFloat32(value)));
    return { name, datatype: "FP64", shape, data };
  }
  return { name, datatype: column instanceof Float64Array ? "FP64" : "BYTES", shape, data: column };
}

function matrixOf(columns: readonly (Float32Array | Float64Array)[], rows: number): Float32Array {
  const width = columns.length;
  const matrix = new Float32Array(rows * width);
  for (const [index, column] of columns.entries()) {
    for (let row = 0; row < rows; row++) {
      matrix[row * width + index] = itemAt(column, row);
    }
  }
  return matrix;
}
