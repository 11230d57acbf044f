// The transforms that compute with numbers, or only move columns.

import { addConstant } from "../../../data/transforms/add-constant.js";
import { bin } from "../../../data/transforms/bin.js";
import { clip } from "../../../data/transforms/clip.js";
import { combineColumns } from "../../../data/transforms/combine-columns.js";
import { copyWhere, replaceWhere } from "../../../data/transforms/conditional.js";
import { derive } from "../../../data/transforms/derive.js";
import { duplicateColumns } from "../../../data/transforms/duplicate-columns.js";
import { keepColumns } from "../../../data/transforms/keep-columns.js";
import { log } from "../../../data/transforms/log.js";
import { markMissing, markName } from "../../../data/transforms/mark-missing.js";
import { math } from "../../../data/transforms/math.js";
import { mathFunction } from "../../../data/transforms/math-function.js";
import { pca } from "../../../data/transforms/pca.js";
import { removeColumns } from "../../../data/transforms/remove-columns.js";
import { renameColumns } from "../../../data/transforms/rename-columns.js";
import { reorderColumns } from "../../../data/transforms/reorder-columns.js";
import type { Value } from "../builder.js";
import { clamp, countBelow } from "../interpolate.js";
import { Inexpressible, matrixOf, numberColumn, textOfCodes } from "./columns.js";
import { writeExpression } from "./expressions.js";
import { FUNCTIONS, logarithm, OPERATIONS, withGapsOf } from "./formulas.js";
import { type Changes, type StepRule, type StepScope, stepRule } from "./step-rule.js";

function editEach(scope: StepScope, names: readonly string[], edit: (x: Value) => Value): Changes {
  return names.map((name) => [name, numberColumn(edit(scope.numbers(name)))]);
}

function underNewNames(scope: StepScope, names: Readonly<Record<string, string>>): Changes {
  return Object.entries(names).map(([old, name]) => [name, scope.column(old)]);
}

function choose(scope: StepScope, condition: string, met: Value, unmet: Value): Value {
  return scope.onnx.where(
    scope.onnx.op("Equal", [writeExpression(scope, condition), 1]),
    met,
    unmet,
  );
}

export const numberSteps: readonly StepRule[] = [
  stepRule(keepColumns, () => []),
  stepRule(removeColumns, () => []),
  stepRule(reorderColumns, () => []),
  stepRule(renameColumns, underNewNames),
  stepRule(duplicateColumns, underNewNames),
  stepRule(addConstant, ({ onnx, filled }, { into, value }) => {
    const isText = typeof value === "string";
    return [
      [into, isText ? textOfCodes(onnx, filled(0), [value]) : numberColumn(filled(Number(value)))],
    ];
  }),
  stepRule(clip, (scope, { columns, min = -Infinity, max = Infinity }) =>
    editEach(scope, columns, (x) => clamp(scope.onnx, x, min, max)),
  ),
  stepRule(log, (scope, { columns, base = Math.E, offset }) =>
    editEach(scope, columns, (x) => logarithm(scope.onnx, scope.onnx.op("Add", [x, offset]), base)),
  ),
  stepRule(math, (scope, { columns, op, value }) =>
    editEach(scope, columns, (x) => OPERATIONS[op](scope.onnx, x, value)),
  ),
  stepRule(mathFunction, (scope, options) =>
    editEach(scope, options.columns, (x) => FUNCTIONS[options.function](scope.onnx, x)),
  ),
  stepRule(combineColumns, ({ onnx, numbers }, { columns, op, into }) => {
    const result = columns.map(numbers).reduce((x, y) => OPERATIONS[op](onnx, x, y));
    return [[into, numberColumn(result)]];
  }),
  stepRule(markMissing, ({ onnx, numbers }, names) =>
    names.map((name) => {
      const marks = onnx.cast(onnx.op("IsNaN", [numbers(name)]), "float64");
      return [markName(name), numberColumn(marks)];
    }),
  ),
  stepRule(bin, ({ onnx, numbers }, { labels }, state) =>
    state.map(({ name, edges }) => {
      const x = numbers(name);
      const passed =
        edges.length === 0 ? onnx.op("Mul", [x, 0]) : countBelow(onnx, edges, x, "LessOrEqual");
      const bins = withGapsOf(onnx, [x], onnx.cast(passed, "float64"));
      return [name, labels === undefined ? numberColumn(bins) : textOfCodes(onnx, bins, labels)];
    }),
  ),
  stepRule(pca, ({ onnx, column }, { columns, prefix }, { means, weights }) => {
    const centred = onnx.op("Sub", [matrixOf(onnx, columns.map(column)), means]);
    const components = onnx.constant("float64", weights.flat(), [weights.length, columns.length]);
    const scores = onnx.op("MatMul", [centred, onnx.transpose(components, [1, 0])]);
    return weights.map((_, at) => [`${prefix}${at + 1}`, numberColumn(scores, at, weights.length)]);
  }),
  stepRule(derive, (scope, { name, expression }) => [
    [name, numberColumn(writeExpression(scope, expression))],
  ]),
  stepRule(copyWhere, (scope, { column, from, where }) =>
    editEach(scope, [column], (x) => choose(scope, where, scope.numbers(from), x)),
  ),
  stepRule(replaceWhere, (scope, { column, where, value, otherwise }) => {
    const constant = (given: typeof value): Value => {
      if (typeof given === "string" && given !== "") {
        throw new Inexpressible("on text");
      }
      return scope.filled(given === null || given === "" ? Number.NaN : Number(given));
    };
    return editEach(scope, [column], (x) =>
      choose(scope, where, constant(value), otherwise === undefined ? x : constant(otherwise)),
    );
  }),
];
