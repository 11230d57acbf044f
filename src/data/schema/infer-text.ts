/** What a column of text needs beyond its type: its gaps, and one spelling for each category. */

import { quote, type Warning } from "../../support/errors.js";
import { counted } from "../log.js";
import { settingFlag } from "./cells.js";
import type { Field } from "./field.js";
import { foldValue, isSurelyMissing } from "./spellings.js";
import type { ColumnSurvey } from "./survey.js";

/** NA is a gap among codes such as 0 and 1, and wherever the file's numbers use it for one. */
export function gapsAmongText(
  survey: ColumnSurvey,
  gapsAmongNumbers: ReadonlySet<string>,
): Pick<Field, "missing"> {
  const holdsCodes = survey.words === 0 && survey.numbers > 0;
  const holdsInitials = (): boolean =>
    [...survey.counts.keys()].some((text) => /^[A-Z]{2}$/.test(text) && !survey.gaps.has(text));
  const isGap = (text: string): boolean => {
    if (holdsCodes || isSurelyMissing(text)) {
      return true;
    }
    // None is so common an answer that other columns prove nothing about it.
    return (
      gapsAmongNumbers.has(text) && !/^none$/i.test(text) && !(text === "NA" && holdsInitials())
    );
  };
  const missing = [...survey.gaps].filter(isGap).sort();
  return missing.length > 0 ? { missing } : {};
}

/** Where spellings differ only in case, spacing or Unicode form, the commonest stands for all. */
export function mergeSpellings(
  field: Field,
  survey: ColumnSurvey,
): { field: Field; doubt?: Warning } {
  if (field.type !== "categorical" || field.states !== undefined || field.caseSensitive === true) {
    return { field };
  }
  const commonestFirst = [...survey.counts].sort(([, left], [, right]) => right - left);
  const preferred = new Map<string, string>();
  const merged: { text: string; into: string }[] = [];
  for (const [text] of commonestFirst.filter(([value]) => !field.missing?.includes(value))) {
    const key = foldValue(text);
    const into = preferred.get(key);
    if (into === undefined) {
      preferred.set(key, text);
    } else {
      merged.push({ text, into });
    }
  }
  const [first] = merged;
  if (first === undefined) {
    return { field };
  }
  const more = merged.length > 1 ? ` (and ${counted(merged.length - 1, "more such pair")})` : "";
  const pair = `${quote(first.into)} and ${quote(first.text)}${more}`;
  const flag = settingFlag(field.name, "caseSensitive=true");
  return {
    field: { ...field, spellings: [...new Set(merged.map(({ into }) => into))].sort() },
    doubt: {
      code: "near-duplicate-values",
      message: `column ${quote(field.name)} holds ${pair}, which are read as the first; ${flag} keeps them apart`,
    },
  };
}
