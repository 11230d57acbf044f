// DataVec's transforms of strings. Its empty text is Lathe's missing value.

import * as z from "zod";
import { writeConstant } from "../../data/expressions/write.js";
import { Pattern } from "../../support/pattern.js";
import { regularExpression, replacementText } from "./java-patterns.js";
import type { Translators } from "./objects.js";
import { action, type Plan } from "./plan.js";

const columnName = z.string();
const textMap = z.record(z.string(), z.string());

function rewrite(plan: Plan, name: string, formula: (text: string) => string): void {
  plan.derive({ name, type: "string" }, formula(plan.text(name)));
}

function fillEmpty(plan: Plan, name: string, value: string): void {
  rewrite(plan, name, (text) => `coalesce(${text}, ${writeConstant(value)})`);
}

/** Replaces the texts that are keys of `values`, all at once. */
export function mapTexts(plan: Plan, name: string, values: Record<string, string>): void {
  const { "": forEmpty, ...forPresent } = values;
  const wasEmpty = plan.unusedName("wasEmpty");
  if (forEmpty !== undefined) {
    plan.add({ name: wasEmpty, type: "boolean" }, `isMissing(${plan.text(name)})`);
  }
  rewrite(plan, name, (text) => text);
  if (Object.keys(forPresent).length > 0) {
    plan.emit("mapValues", { columns: [name], values: forPresent });
  }
  if (forEmpty !== undefined) {
    plan.emit("replaceWhere", { column: name, where: wasEmpty, value: forEmpty });
    plan.remove([wasEmpty]);
  }
}

export const TEXT_TRANSFORMS: Translators<Plan> = {
  ConvertToString: action({ columnName }, (given, plan) =>
    rewrite(plan, given.columnName, (text) => text),
  ),
  AppendStringColumnTransform: action({ columnName, toAppend: z.string() }, (given, plan) =>
    rewrite(plan, given.columnName, (text) => `concat(${text}, ${writeConstant(given.toAppend)})`),
  ),
  ChangeCaseStringTransform: action(
    { columnName, caseType: z.enum(["LOWER", "UPPER"]) },
    (given, plan) =>
      rewrite(plan, given.columnName, (text) => `${given.caseType.toLowerCase()}(${text})`),
  ),
  RemoveWhiteSpaceTransform: action({ columnName }, (given, plan) => {
    // Java's \s is only these.
    const spaces = writeConstant(String.raw`[ \t-\r]`);
    rewrite(plan, given.columnName, (text) => `replace(${text}, ${spaces}, "")`);
  }),
  ReplaceEmptyStringTransform: action({ columnName, value: z.string() }, (given, plan) =>
    fillEmpty(plan, given.columnName, given.value),
  ),
  ReplaceStringTransform: action({ columnName, map: textMap }, (given, plan) => {
    for (const [source, written] of Object.entries(given.map)) {
      const pattern = regularExpression(source);
      const replacement = replacementText(written);
      const operands = [pattern, replacement].map(writeConstant).join(", ");
      const forEmpty = new Pattern(pattern, "").replace("", replacement);
      rewrite(plan, given.columnName, (text) => {
        const replaced = `replace(${text}, ${operands})`;
        const choice = `isMissing(${text}) ? ${writeConstant(forEmpty)} : ${replaced}`;
        return forEmpty === "" ? replaced : choice;
      });
    }
  }),
  StringMapTransform: action({ columnName, map: textMap }, (given, plan) =>
    mapTexts(plan, given.columnName, given.map),
  ),
  MapAllStringsExceptListTransform: action(
    { columnName, newValue: z.string(), exceptions: z.array(z.string()) },
    ({ columnName: name, newValue, exceptions }, plan) => {
      const listed = exceptions.filter((text) => text !== "").map(writeConstant);
      rewrite(plan, name, (text) => {
        const isKept = `coalesce(${text} in [${listed.join(", ")}], ${exceptions.includes("")})`;
        return `${isKept} ? ${text} : ${writeConstant(newValue)}`;
      });
    },
  ),
  ConcatenateStringColumns: action(
    {
      newColumnName: z.string(),
      delimiter: z.string(),
      columnsToConcatenate: z.array(z.string()).min(1),
    },
    (given, plan) => {
      const texts = given.columnsToConcatenate.map((name) => plan.text(name));
      const parts = texts.join(`, ${writeConstant(given.delimiter)}, `);
      const expression = texts.length > 1 ? `concat(${parts})` : parts;
      plan.append(given.newColumnName, (name) => plan.add({ name, type: "string" }, expression));
    },
  ),
};
