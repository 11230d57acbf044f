// DataVec's transforms of categories. Their states come from the process, so nothing is learned.

import * as z from "zod";
import { writeConstant, writeName } from "../../data/expressions/write.js";
import { quote } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { type Column, presentStates } from "./columns.js";
import { regularExpression } from "./java-patterns.js";
import { Refusal, type Translators } from "./objects.js";
import { action, type Plan } from "./plan.js";
import { mapTexts } from "./text-transforms.js";

const columnName = z.string();
const texts = z.array(z.string()).min(1);
const MOST_INDICATORS = 10_000;
const INDICATOR = { type: "integer", min: 0, max: 1 } as const;

function statesOf(plan: Plan, name: string): readonly string[] {
  const { states } = plan.column(name);
  if (states === undefined) {
    throw new Refusal(`${quote(name)} is not categorical`, "datavec-malformed");
  }
  // Also of a column that has its type, since a replacement may have added to its states.
  plan.record({ ...plan.column(name), heldAs: "string" });
  plan.settle(name);
  return states;
}

/** `oneHot` and `toInteger` may not stand among the steps across rows, and know no empty state. */
function hasOwnTransform(plan: Plan, states: readonly string[]): boolean {
  return !plan.isPreparing && presentStates(states)?.length === states.length;
}

function isState(subject: string, state: string | number): string {
  const isEqual = `coalesce(${subject} == ${writeConstant(state)}, false)`;
  return state === "" ? `isMissing(${subject})` : isEqual;
}

/** Puts new columns in the place of one. */
function expand(plan: Plan, name: string, parts: readonly [Column, string][]): void {
  for (const [column, expression] of parts) {
    plan.add(column, expression);
  }
  const added = parts.map(([column]) => column.name);
  plan.moveAfter(name, added);
  plan.remove([name]);
}

function indicators(name: string, states: readonly (string | number)[]): [Column, string][] {
  return states.map((state) => [
    { name: `${name}[${state}]`, ...INDICATOR },
    isState(writeName(name), state),
  ]);
}

export const CATEGORY_TRANSFORMS: Translators<Plan> = {
  CategoricalToOneHotTransform: action({ columnName }, ({ columnName: name }, plan) => {
    const states = statesOf(plan, name);
    const parts = indicators(name, states);
    if (!hasOwnTransform(plan, states)) {
      expand(plan, name, parts);
      return;
    }
    plan.emit("oneHot", [name]);
    const added = parts.map(([column]) => column);
    plan.columns = plan.columns.flatMap((column) => (column.name === name ? added : column));
  }),
  CategoricalToIntegerTransform: action({ columnName }, ({ columnName: name }, plan) => {
    const states = statesOf(plan, name);
    const column = { name, type: "integer", min: 0, max: states.length - 1 } as const;
    if (hasOwnTransform(plan, states)) {
      plan.emit("toInteger", [name]);
      plan.record(column);
      return;
    }
    mapTexts(plan, name, Object.fromEntries(states.map((state, index) => [state, String(index)])));
    plan.derive(column, plan.number(name));
  }),
  IntegerToOneHotTransform: action(
    { columnName, minValue: z.int(), maxValue: z.int() },
    ({ columnName: name, minValue, maxValue }, plan) => {
      if (maxValue - minValue >= MOST_INDICATORS) {
        throw new Refusal(`it makes more than ${MOST_INDICATORS} columns`);
      }
      const states = range(maxValue - minValue + 1).map((offset) => String(minValue + offset));
      plan.derive({ name, type: "categorical", states }, `toText(${plan.checkedNumber(name)})`);
      expand(plan, name, indicators(name, states));
    },
  ),
  IntegerToCategoricalTransform: action(
    { columnName, map: z.record(z.string(), z.string()) },
    ({ columnName: name, map }, plan) => {
      const numbers = Object.keys(map).sort((left, right) => Number(left) - Number(right));
      const asText = `toText(${plan.checkedNumber(name)})`;
      plan.derive({ name, type: "categorical", states: numbers }, asText);
      mapTexts(plan, name, map);
      const states = numbers.map((number) => String(map[number]));
      plan.record({ name, type: "categorical", states, heldAs: "string" });
    },
  ),
  StringToCategoricalTransform: action({ columnName, stateNames: texts }, (given, plan) => {
    const { columnName: name, stateNames: states } = given;
    const { origin, type, heldAs } = plan.column(name);
    if ((heldAs ?? type) !== "string") {
      plan.derive({ name, type: "string" }, plan.text(name));
    }
    plan.record({ name, type: "categorical", states, heldAs: "string", origin });
  }),
  FirstDigitTransform: action(
    {
      inputColumn: z.string(),
      outputColumn: z.string(),
      mode: z.enum(["EXCEPTION_ON_INVALID", "INCLUDE_OTHER_CATEGORY"]),
    },
    ({ inputColumn, outputColumn: name, mode }, plan) => {
      const other = mode === "INCLUDE_OTHER_CATEGORY" ? ["Other"] : [];
      const states = [...range(10).map(String), ...other];
      const expression = `coalesce(extract(${plan.text(inputColumn)}, "^-?([0-9])"), "Other")`;
      if (name === inputColumn) {
        plan.derive({ name, type: "categorical", states }, expression);
        return;
      }
      plan.add({ name, type: "categorical", states }, expression);
      plan.moveAfter(inputColumn, [name]);
    },
  ),
  StringListToCategoricalSetTransform: action(
    { columnName, newColumnNames: texts, categoryTokens: texts, delimiter: z.string() },
    ({ columnName: name, newColumnNames, categoryTokens, delimiter }, plan) => {
      if (newColumnNames.length !== categoryTokens.length) {
        throw new Refusal("its names and tokens differ in number", "datavec-malformed");
      }
      const gap = regularExpression(delimiter);
      const parts = categoryTokens.map((token, index): [Column, string] => {
        const literal = token.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
        const pattern = writeConstant(`(?:^|${gap})${literal}(?:$|${gap})`);
        return [
          { name: itemAt(newColumnNames, index), type: "categorical", states: ["true", "false"] },
          `toText(coalesce(${plan.text(name)} matches ${pattern}, false))`,
        ];
      });
      expand(plan, name, parts);
    },
  ),
};
