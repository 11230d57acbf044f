// DataVec's transforms that arrange columns, or set values under a condition.

import * as z from "zod";
import { writeConstant, writeName } from "../../data/expressions/write.js";
import { isText } from "../../data/schema/field.js";
import { itemAt } from "../../support/lists.js";
import { COLUMN_TYPES, type Column } from "./columns.js";
import { invalidity, translateCondition } from "./conditions.js";
import { Refusal, type Translators, valueOfWritable } from "./objects.js";
import { action, type Plan } from "./plan.js";

const names = z.array(z.string());

function pairs(left: readonly string[], right: readonly string[]): [string, string][] {
  if (left.length !== right.length) {
    throw new Refusal("its lists of names differ in length", "datavec-malformed");
  }
  return left.map((name, index) => [name, itemAt(right, index)]);
}

function constantFor({ type, heldAs, zone = "UTC" }: Column, written: unknown): string {
  const value = valueOfWritable(written);
  if (value === null || value === "") {
    return isText(heldAs ?? type) ? '""' : "toNumber(null)";
  }
  if (isText(type) || type === "boolean") {
    return writeConstant(isText(type) ? String(value) : String(value) === "true");
  }
  const number = writeConstant(Number(value));
  return type === "time" ? `toTime(${number}, null, ${writeConstant(zone)})` : number;
}

/** Values stay as the column holds them, so that a later test of validity still sees them. */
export function replaceWhere(plan: Plan, name: string, where: string, values: unknown[]): void {
  const column = plan.column(name);
  const isTime = column.type === "time" && column.heldAs === undefined;
  const [value, otherwise] = values.map((given) => {
    return isTime && typeof given === "number" ? new Date(given).toISOString() : given;
  });
  plan.emit("replaceWhere", {
    column: name,
    where,
    value,
    ...(values.length > 1 && { otherwise }),
  });
}

const target = { columnToReplace: z.string(), condition: z.unknown() };
const integerFill = { columnName: z.string(), value: z.int() };

export const COLUMN_TRANSFORMS: Translators<Plan> = {
  RemoveColumnsTransform: action({ columnsToRemove: names }, (given, plan) =>
    plan.remove(given.columnsToRemove),
  ),
  RemoveAllColumnsExceptForTransform: action({ columnsToKeep: names }, (given, plan) =>
    plan.remove(plan.names.filter((name) => !given.columnsToKeep.includes(name))),
  ),
  ReorderColumnsTransform: action({ newOrder: names }, (given, plan) =>
    plan.reorder(given.newOrder),
  ),
  RenameColumnsTransform: action({ oldNames: names, newNames: names }, (given, plan) => {
    const renamed = new Map(pairs(given.oldNames, given.newNames));
    const after = plan.columns.map((one) => ({ ...one, name: renamed.get(one.name) ?? one.name }));
    const changes = [...renamed].map(([old, name]) => [plan.column(old).name, name]);
    plan.emit("renameColumns", Object.fromEntries(changes));
    plan.columns = after;
  }),
  DuplicateColumnsTransform: action(
    { columnsToDuplicate: names, newColumnNames: names },
    (given, plan) => {
      const chosen = given.columnsToDuplicate.map((name) => plan.column(name).name);
      // DataVec hands out the new names in the order of the table, not that of the list.
      const originals = plan.names.filter((name) => chosen.includes(name));
      plan.duplicate(new Map(pairs(originals, given.newColumnNames)));
    },
  ),
  AddConstantColumnTransform: action(
    { newColumnName: z.string(), newColumnType: z.string(), fixedValue: z.unknown() },
    (given, plan) => {
      const type = COLUMN_TYPES.get(given.newColumnType);
      if (type === undefined) {
        throw new Refusal(`the column type ${given.newColumnType} has no counterpart`);
      }
      plan.append(given.newColumnName, (name) => {
        plan.add({ name, type }, constantFor({ name, type }, given.fixedValue));
      });
    },
  ),

  ConditionalReplaceValueTransform: action({ ...target, newValue: z.unknown() }, (given, plan) => {
    const where = translateCondition(given.condition, plan);
    replaceWhere(plan, given.columnToReplace, where, [valueOfWritable(given.newValue)]);
  }),
  ConditionalReplaceValueTransformWithDefault: action(
    { ...target, yesVal: z.unknown(), noVal: z.unknown() },
    (given, plan) => {
      const where = translateCondition(given.condition, plan);
      const values = [given.yesVal, given.noVal].map(valueOfWritable);
      replaceWhere(plan, given.columnToReplace, where, values);
    },
  ),
  ConditionalCopyValueTransform: action({ ...target, sourceColumn: z.string() }, (given, plan) => {
    const { columnToReplace: name, sourceColumn } = given;
    const { type, heldAs } = plan.column(name);
    if (isText(heldAs ?? type)) {
      const where = translateCondition(given.condition, plan);
      const expression = `${where} ? ${plan.text(sourceColumn)} : ${writeName(name)}`;
      plan.emit("derive", { name, expression, type: "string" });
      plan.record({ ...plan.column(name), heldAs: "string" });
      return;
    }
    const [column, from] = [plan.settle(name).name, plan.settle(sourceColumn).name];
    plan.emit("copyWhere", { column, from, where: translateCondition(given.condition, plan) });
  }),
  ReplaceEmptyIntegerWithValueTransform: action(integerFill, ({ columnName, value }, plan) =>
    replaceWhere(plan, columnName, `isMissing(${writeName(columnName)})`, [value]),
  ),
  ReplaceInvalidWithIntegerTransform: action(integerFill, ({ columnName, value }, plan) =>
    replaceWhere(plan, columnName, invalidity(columnName, plan), [value]),
  ),
};
