// The transforms on categories and on free text.

import { DataLog } from "../../../data/log.js";
import { fieldNamed, isNumeric, isText } from "../../../data/schema/field.js";
import type { Column } from "../../../data/table.js";
import type { StoredTerms, Weighting } from "../../../data/text/terms.js";
import { append } from "../../../data/transforms/append.js";
import { convert } from "../../../data/transforms/convert.js";
import { fromInteger } from "../../../data/transforms/from-integer.js";
import { fromOneHot } from "../../../data/transforms/from-one-hot.js";
import { groupRare } from "../../../data/transforms/group-rare.js";
import { impute } from "../../../data/transforms/impute.js";
import { mapValues } from "../../../data/transforms/map-values.js";
import { oneHot } from "../../../data/transforms/one-hot.js";
import { replace } from "../../../data/transforms/replace.js";
import {
  lowerCase,
  removeWhitespace,
  trim,
  upperCase,
} from "../../../data/transforms/tidy-text.js";
import { toInteger } from "../../../data/transforms/to-integer.js";
import { bagOfWords, tfIdf } from "../../../data/transforms/word-features.js";
import { quote } from "../../../support/errors.js";
import { itemAt, valueAt } from "../../../support/lists.js";
import type { Value } from "../builder.js";
import {
  countIndices,
  Inexpressible,
  matrixOf,
  numberColumn,
  type OnnxColumn,
  stateIndex,
  type Text,
  textOfCodes,
  textOfWholes,
} from "./columns.js";
import { type Changes, type StepRule, type StepScope, stepRule } from "./step-rule.js";

/** What the transform itself makes of these texts in one column. */
function applyTo({ step }: StepScope, name: string, texts: readonly Text[]): Column {
  const { entry, options, state, before } = step;
  const rowCount = texts.length;
  const gaps = {
    text: texts.map(() => null),
    numbers: new Float64Array(rowCount).fill(Number.NaN),
  };
  const table = new Map<string, Column>(
    before.map((field) => [field.name, isText(field.type) ? gaps.text : gaps.numbers]),
  );
  const context = { log: new DataLog(), rowCount, fields: before, reject: () => undefined };
  return valueAt(new Map(entry.apply(table.set(name, texts), options, state, context)), name);
}

/** For a step that leaves all texts but its `own` alone, or makes them all the same. */
function tabulate(scope: StepScope, name: string, own: readonly string[]): OnnxColumn {
  const column = scope.text(name);
  if (!isText(fieldNamed(scope.step.fields, name).type)) {
    return numberColumn(
      column.lookUp(own, (texts) => [...applyTo(scope, name, texts)].map(Number)),
    );
  }
  return {
    kind: "text",
    lookUp: (keys, answer) =>
      column.lookUp([...keys, ...own], (texts) => answer(applyTo(scope, name, texts) as Text[])),
  };
}

/** For a step that may do anything with a text, and so needs the list of all that can occur. */
function tabulateDeclared(scope: StepScope, name: string): OnnxColumn {
  const { states } = fieldNamed(scope.step.before, name);
  if (states === undefined) {
    throw new Inexpressible(`on ${quote(name)}, whose states the schema does not list`);
  }
  return tabulate(scope, name, states);
}

function editTexts(scope: StepScope, options: string[] | { columns: string[] }): Changes {
  const names = Array.isArray(options) ? options : options.columns;
  return names.map((name) => [name, tabulateDeclared(scope, name)]);
}

function converted(scope: StepScope, name: string): OnnxColumn {
  const from = fieldNamed(scope.step.before, name).type;
  const to = fieldNamed(scope.step.fields, name).type;
  if (isText(from) && isText(to)) {
    const { states = [] } = fieldNamed(scope.step.before, name);
    return tabulate(scope, name, states);
  }
  if (isText(from) === isText(to)) {
    return scope.column(name);
  }
  if (isText(from)) {
    return tabulateDeclared(scope, name);
  }
  if (!isNumeric(from) || from === "double") {
    throw new Inexpressible(`from ${from} to text`);
  }
  return textOfWholes(scope.onnx, scope.numbers(name));
}

function spread(name: string, parts: readonly string[], matrix: Value): Changes {
  return parts.map((part, at) => [`${name}[${part}]`, numberColumn(matrix, at, parts.length)]);
}

function weighTerms(
  { onnx, text, step }: StepScope,
  name: string,
  { documents, terms }: StoredTerms,
  { binary, sublinear, idf }: Weighting,
): Changes {
  const tokens = text(name).tokens?.();
  if (tokens === undefined) {
    throw new Inexpressible(`on ${quote(name)}, which an earlier step has changed`);
  }
  const { tokens: tokenizing } = step.options as { tokens: unknown };
  onnx.metadata.set(`tokenizing[${name}]`, JSON.stringify(tokenizing));
  const words = terms.map(([term]) => term);
  const counts = countIndices(onnx, onnx.positionAmong(tokens, words), words.length);
  let weights = binary ? onnx.op("Sign", [counts]) : counts;
  if (sublinear) {
    const damped = onnx.op("Add", [onnx.op("Log", [counts]), 1]);
    weights = onnx.where(onnx.op("Greater", [counts, 0]), damped, counts);
  }
  if (idf) {
    const rarities = terms.map(([, holders]) => Math.log((1 + documents) / (1 + holders)) + 1);
    weights = onnx.op("Mul", [weights, rarities]);
    const length = onnx.op("Sqrt", [onnx.sumRows(onnx.op("Mul", [weights, weights]))]);
    weights = onnx.op("Div", [weights, onnx.where(onnx.op("Greater", [length, 0]), length, 1)]);
  }
  return spread(name, words, weights);
}

export const textSteps: readonly StepRule[] = [
  ...[lowerCase, upperCase, trim, removeWhitespace].map((one) => stepRule(one, editTexts)),
  stepRule(append, editTexts),
  stepRule(replace, editTexts),
  stepRule(convert, (scope, { columns }) => columns.map((name) => [name, converted(scope, name)])),
  stepRule(mapValues, (scope, { columns, values }) =>
    columns.map((name) => [name, tabulate(scope, name, Object.keys(values))]),
  ),
  stepRule(groupRare, (scope, _, maps) =>
    maps.map(({ name, states }) => [name, tabulate(scope, name, states)]),
  ),
  stepRule(toInteger, ({ text }, _, maps) =>
    maps.map(({ name, states }) => [
      name,
      numberColumn(stateIndex(text(name), states, Number.NaN)),
    ]),
  ),
  stepRule(oneHot, ({ onnx, text }, _, maps) =>
    maps.flatMap(({ name, states }) => {
      const indices = onnx.cast(stateIndex(text(name), states, states.length), "int64");
      return spread(name, states, countIndices(onnx, indices, states.length));
    }),
  ),
  stepRule(fromInteger, ({ onnx, numbers }, { columns, states }) =>
    columns.map((name) => [name, textOfCodes(onnx, numbers(name), states)]),
  ),
  stepRule(fromOneHot, ({ onnx, column, step }, { columns, into }) => {
    const ranks = onnx.op("Mul", [
      matrixOf(onnx, columns.map(column)),
      columns.map((_, at) => at + 1),
    ]);
    const { states = [] } = fieldNamed(step.fields, into);
    return [[into, textOfCodes(onnx, onnx.sumRows(ranks), [null, ...states])]];
  }),
  stepRule(impute, (scope, { indicator }, state) =>
    state.flatMap(({ name, fill }): Changes => {
      const { onnx } = scope;
      const column = scope.column(name);
      const gaps =
        column.kind === "text"
          ? column.lookUp([], (texts) => texts.map((text) => Number(text === null)))
          : onnx.cast(onnx.op("IsNaN", [scope.numbers(name)]), "float64");
      const filled =
        column.kind === "text"
          ? tabulate(scope, name, [])
          : numberColumn(onnx.where(onnx.cast(gaps, "bool"), Number(fill), scope.numbers(name)));
      const marks: Changes = indicator ? [[`${name}_missing`, numberColumn(gaps)]] : [];
      return [[name, filled], ...marks];
    }),
  ),
  stepRule(bagOfWords, (scope, { columns, binary }, state) =>
    columns.flatMap((name, at) => weighTerms(scope, name, itemAt(state, at), { binary })),
  ),
  stepRule(tfIdf, (scope, { columns, sublinear }, state) =>
    columns.flatMap((name, at) =>
      weighTerms(scope, name, itemAt(state, at), { sublinear, idf: true }),
    ),
  ),
];
