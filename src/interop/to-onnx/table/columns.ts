// A table's columns as the graph holds them. Every value is [rows, …].

import { itemAt } from "../../../support/lists.js";
import type { OnnxBuilder, Value } from "../builder.js";

export type Text = string | null;

/** One column of a float64 matrix, with NaN for a gap. Wide steps thus cost few nodes. */
export interface NumberColumn {
  readonly kind: "number";
  readonly matrix: Value;
  readonly position: number;
  readonly width: number;
}

/** ONNX cannot edit text, so edits are made at export, to each text that some step tells apart. */
export interface TextColumn {
  readonly kind: "text";
  /** A number for each row, [rows, 1]. `answer` treats all texts but `keys` and null alike. */
  lookUp(keys: readonly string[], answer: (texts: readonly Text[]) => number[]): Value;
  /** [rows, tokens]. Only for a column that no step has changed. */
  tokens?(): Value;
}

export type OnnxColumn = NumberColumn | TextColumn;

/** Stands for every text that no step names. */
const OTHER_TEXT = "\u0000other";

/** What a rule throws for a step that ONNX can express only in other circumstances. */
export class Inexpressible extends Error {}

export function numberColumn(matrix: Value, position = 0, width = 1): NumberColumn {
  return { kind: "number", matrix, position, width };
}

/** The columns side by side, as [rows, columns]. */
export function matrixOf(onnx: OnnxBuilder, columns: readonly OnnxColumn[]): Value {
  const runs: { first: NumberColumn; end: number }[] = [];
  for (const column of columns) {
    if (column.kind !== "number") {
      throw new Inexpressible("on text");
    }
    const last = runs.at(-1);
    if (last?.first.matrix === column.matrix && last.end === column.position) {
      last.end += 1;
    } else {
      runs.push({ first: column, end: column.position + 1 });
    }
  }
  const parts = runs.map(({ first: { matrix, position, width }, end }) =>
    end - position === width ? matrix : onnx.slice(matrix, 1, position, end),
  );
  return onnx.concat(parts, 1);
}

/** For strings [rows, 1], of which the empty one is missing. */
export function textOfStrings(onnx: OnnxBuilder, strings: () => Value): TextColumn {
  return {
    kind: "text",
    lookUp(keys, answer) {
      const known = [...new Set(["", ...keys])];
      const answers = answer([...known.map((key) => key || null), OTHER_TEXT]);
      return onnx.pick(answers, onnx.positionAmong(strings(), known));
    },
  };
}

/** Each row holds the text whose position `codes` gives, and a gap for any other number. */
export function textOfCodes(onnx: OnnxBuilder, codes: Value, texts: readonly Text[]): TextColumn {
  const positions = positionAmongWholes(onnx, codes, [...texts.keys()]);
  return { kind: "text", lookUp: (_, answer) => onnx.pick(answer([...texts, null]), positions) };
}

/** Whole numbers as categories, under their plain spelling. */
export function textOfWholes(onnx: OnnxBuilder, numbers: Value): TextColumn {
  const isWhole = (key: string): boolean =>
    Number.isSafeInteger(Number(key)) && String(Number(key)) === key;
  return {
    kind: "text",
    lookUp(keys, answer) {
      const known = [...new Set(["0", ...keys.filter(isWhole)])];
      const answers = answer([...known, OTHER_TEXT, null]);
      const present = onnx.pick(answers, positionAmongWholes(onnx, numbers, known.map(Number)));
      return onnx.where(onnx.op("IsNaN", [numbers]), itemAt(answers, -1), present);
    },
  };
}

function positionAmongWholes(onnx: OnnxBuilder, numbers: Value, keys: readonly number[]): Value {
  const wholes = onnx.cast(numbers, "int64");
  const isWhole = onnx.op("Equal", [onnx.cast(wholes, "float64"), numbers]);
  return onnx.where(isWhole, onnx.positionAmong(wholes, keys), keys.length);
}

/** Each row's position among the states, or `otherwise` if it is missing or unseen. */
export function stateIndex(
  column: TextColumn,
  states: readonly string[],
  otherwise: number,
): Value {
  const positions = new Map<Text, number>(states.map((state, position) => [state, position]));
  return column.lookUp(states, (texts) => texts.map((text) => positions.get(text) ?? otherwise));
}

/** How often each of 0 to `width` − 1 is in each row of int64 `indices`, which may hold `width`. */
export function countIndices(onnx: OnnxBuilder, indices: Value, width: number): Value {
  const shape = onnx.concat([onnx.sizeAlong(indices, 0), onnx.integers([width + 1])], 0);
  const zeros = onnx.op("Expand", [onnx.constant("float32", [0], []), shape]);
  const ones = onnx.op("Expand", [onnx.constant("float32", [1], []), onnx.op("Shape", [indices])]);
  const counts = onnx.op("ScatterElements", [zeros, indices, ones], { axis: 1, reduction: "add" });
  return onnx.cast(onnx.slice(counts, 1, 0, width), "float64");
}
