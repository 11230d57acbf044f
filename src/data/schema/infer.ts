import { quote, type Warning } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { counted } from "../log.js";
import { mergingOf } from "../passes.js";
import { type RawTable, rawColumn, scannedColumn } from "../table.js";
import { settingFlag } from "./cells.js";
import { checkDeclaredField } from "./declared.js";
import { type ColumnType, type Field, isNumeric, isText, type SchemaOptions } from "./field.js";
import { gapsAmongText, mergeSpellings } from "./infer-text.js";
import { areTruthWords, decimalOf, type Mark, type NumberStyle, otherMark } from "./spellings.js";
import { ColumnSurvey } from "./survey.js";
import { isDayFirst } from "./times.js";

/** Text in up to this share of a column's cells is taken for mistakes among numbers or times. */
const MOST_STRAY_SHARE = 0.1;
const MOST_CATEGORIES = 1000;
/** Fewer values than this can all differ by chance. */
const FEWEST_IDENTIFIERS = 10;

const IDENTIFIER_NAME = /(?:^|[\s_.-])(?:id|key|index)$|^row.?(?:number|num|no)?$|^unnamed: 0$/i;
const CAMEL_CASE_ID = /[a-z]I[Dd]$/;
const JOINED_ID = /^(?:customer|user|client|passenger|patient|order|product|account|record)id$/i;
const NUMBER_WITH_UNIT = /^-?[\d.,]+\s\p{L}{1,3}$/u;

export interface InferredField {
  readonly field: Field;
  /** A doubt about the type, worth telling if the column is used. */
  readonly doubt?: Warning | undefined;
}

/** What the columns of numbers show about the whole file. */
interface FileHabits {
  readonly decimal: Mark | undefined;
  readonly gaps: ReadonlySet<string>;
}

/** Finds a field for each column: as declared, or else as its cells suggest. */
export class SchemaSurvey {
  readonly #declared: ReadonlyMap<string, SchemaOptions[string]>;
  readonly #columns: readonly ColumnSurvey[];

  constructor(
    private readonly names: readonly string[],
    options: SchemaOptions,
    private readonly targets: readonly string[],
  ) {
    this.#declared = new Map(Object.entries(options));
    for (const [name, declared] of this.#declared) {
      checkDeclaredField({ name, ...declared }, names);
    }
    this.#columns = names.map(
      (name) => new ColumnSurvey(this.#declared.get(name) ?? {}, names.length),
    );
  }

  add(batch: RawTable): void {
    for (const [index, name] of this.names.entries()) {
      const survey = itemAt(this.#columns, index);
      const scanned = survey.takesScans ? scannedColumn(batch, name) : undefined;
      if (scanned === undefined) {
        survey.add(rawColumn(batch, name), batch.lines, batch.canonical === true);
      } else {
        survey.addScanned(scanned, batch.lines, batch.canonical === true);
      }
    }
  }

  save(): unknown[] {
    return mergingOf(this.#columns).save();
  }

  merge(saved: unknown[]): void {
    mergingOf(this.#columns).merge(saved);
  }

  finish(): InferredField[] {
    const habits = this.#habits();
    return this.names.map((name, index) => {
      const survey = itemAt(this.#columns, index);
      const declared = this.#declared.get(name);
      if (declared !== undefined) {
        return complete({ name, ...declared }, survey, habits);
      }
      const type = inferType(
        survey,
        !this.targets.includes(name) && hasIdentifierName(name, index),
      );
      const inferred = complete(
        { name, type, ...(isNumeric(type) ? { inferred: true } : {}) },
        survey,
        habits,
      );
      return isText(type)
        ? { ...inferred, doubt: doubtAboutText(name, survey) ?? inferred.doubt }
        : inferred;
    });
  }

  #habits(): FileHabits {
    const marks = new Set<Mark>();
    const gaps = new Set<string>();
    for (const [index, survey] of this.#columns.entries()) {
      const declared = this.#declared.get(itemAt(this.names, index));
      if (declared === undefined ? !holdsNumbers(survey) : !isNumeric(declared.type)) {
        continue;
      }
      const isStated =
        declared !== undefined && (declared.decimal ?? declared.thousands) !== undefined;
      for (const mark of isStated ? [decimalOf(declared)] : survey.marks) {
        marks.add(mark);
      }
      for (const gap of survey.numbers > 0 ? survey.gaps : []) {
        gaps.add(gap);
      }
    }
    return { decimal: marks.size === 1 ? [...marks][0] : undefined, gaps };
  }
}

/** Adds what the cells show about their spelling. Keys that are already there stand. */
function complete(field: Field, survey: ColumnSurvey, habits: FileHabits): InferredField {
  if (isNumeric(field.type)) {
    return completeNumbers(field, survey, habits);
  }
  if (field.type === "time") {
    const orders = [...survey.dateOrders].filter((order) => order !== "open");
    const isShown = orders.length === 1 && isDayFirst(field) === undefined;
    return { field: isShown ? { ...field, dayFirst: orders[0] === "dayFirst" } : field };
  }
  if (field.type !== "categorical" || field.states !== undefined) {
    return { field };
  }
  return mergeSpellings(
    { ...field, ...(field.missing ? {} : gapsAmongText(survey, habits.gaps)) },
    survey,
  );
}

function completeNumbers(given: Field, survey: ColumnSurvey, habits: FileHabits): InferredField {
  const { marks, ambiguous, currency } = survey;
  const isStated = (given.decimal ?? given.thousands) !== undefined;
  const shown = marks.size === 0 ? habits.decimal : [...marks][0];
  const decimal = marks.size > 1 ? undefined : shown;
  const style =
    isStated || decimal === undefined ? {} : styleOf(decimal, ambiguous.has(otherMark(decimal)));
  const values = [...survey.counts.keys()].filter((text) => !survey.gaps.has(text));
  const field: Field = {
    ...given,
    ...style,
    ...(survey.hasPercent ? { percent: given.percent ?? "fraction" } : {}),
    ...(currency === undefined ? {} : { currency: given.currency ?? currency }),
    ...(values.length === 2 && values.every(isBit) ? { binary: true } : {}),
  };
  const hasDecimals = ambiguous.has(decimalOf(field)) || survey.hasPercent;
  const typed: Field =
    field.inferred === true && hasDecimals ? { ...field, type: "double" } : field;
  const example = ambiguous.get(".");
  if (isStated || decimal !== undefined || example === undefined) {
    return { field: typed };
  }
  const message = `column ${quote(field.name)}: the point in ${quote(example.text)} on line ${example.line} is read as a decimal mark; if it parts thousands, pass ${settingFlag(field.name, "thousands=.")}`;
  return { field: typed, doubt: { code: "assumed-number-marks", message } };
}

function styleOf(decimal: Mark, hasGroups: boolean): NumberStyle {
  return {
    ...(decimal === "," ? { decimal } : {}),
    ...(hasGroups ? { thousands: otherMark(decimal) } : {}),
  };
}

function isBit(text: string): boolean {
  return text === "0" || text === "1";
}

function hasIdentifierName(name: string, index: number): boolean {
  // A first column without a name is the index that pandas and R write.
  const isUnnamedIndex = index === 0 && name === "column1";
  return (
    isUnnamedIndex || IDENTIFIER_NAME.test(name) || CAMEL_CASE_ID.test(name) || JOINED_ID.test(name)
  );
}

/** Whether the cells that do not fit are few enough to be mistakes. */
function areStrays(strays: number, { numbers, words, counts }: ColumnSurvey): boolean {
  const present = numbers + words;
  const isOneSlip = strays === 1 && present > 3 && counts.size > 3;
  return strays <= present * MOST_STRAY_SHARE || isOneSlip;
}

function holdsNumbers(survey: ColumnSurvey): boolean {
  return areStrays(survey.words, survey);
}

function inferType(survey: ColumnSurvey, isNamedAsIdentifier: boolean): ColumnType {
  const { numbers, words, times, counts } = survey;
  const present = numbers + words;
  const allDiffer = present >= FEWEST_IDENTIFIERS && survey.repeats === 0;
  if (areTruthWords([...counts.keys()].filter((text) => !survey.gaps.has(text) && !isBit(text)))) {
    // None beside Yes and No is a third answer.
    return counts.has("None") ? "categorical" : "boolean";
  }
  if (times > 0 && areStrays(present - times, survey)) {
    return "time";
  }
  if (holdsNumbers(survey)) {
    if (allDiffer && isNamedAsIdentifier && !survey.hasFractions) {
      return "string";
    }
    if (survey.hasDecimals || present === 0) {
      return "double";
    }
    if (!survey.hasCodes) {
      return survey.largest < 2 ** 31 ? "integer" : "long";
    }
  }
  return allDiffer || hasTooManyValues(counts.size, present) ? "string" : "categorical";
}

/** Whether values repeat too rarely for a network to learn anything from each. */
function hasTooManyValues(distinct: number, present: number): boolean {
  const rowsEach = present / distinct;
  return (
    distinct > MOST_CATEGORIES ||
    (distinct > 100 && rowsEach < 10) ||
    (distinct > 20 && rowsEach < 2)
  );
}

function doubtAboutText(
  name: string,
  { firstWord, numbers, words }: ColumnSurvey,
): Warning | undefined {
  if (firstWord === undefined || (numbers <= words && !NUMBER_WITH_UNIT.test(firstWord.text))) {
    return undefined;
  }
  const example = `${quote(firstWord.text)} on line ${firstWord.line}`;
  return {
    code: "mixed-column",
    message:
      `column ${quote(name)} is read as text, not numbers, because of ${counted(words, "cell")} ` +
      `such as ${example}; declare its type in the schema, where \`replace\` can strip a unit`,
  };
}
