import { ConfigError, quote, type Warning } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { suggestName } from "../../support/suggest.js";
import { counted } from "../log.js";
import { type RawTable, rawColumn } from "../table.js";
import { type ColumnType, type Field, isNumeric, type SchemaOptions } from "./field.js";
import { looksMissing, type NumberStyle, parseTruth } from "./spellings.js";
import { type Survey, surveyCells } from "./survey.js";

/** Text in up to this share of a column's cells is taken for mistakes among numbers. */
const MOST_STRAY_SHARE = 0.1;
const MOST_CATEGORIES = 1000;
/** Fewer values than this can all differ by chance. */
const FEWEST_IDENTIFIERS = 10;

const IDENTIFIER_NAME = /(?:^|[\s_.-])(?:id|key|index)$|^row.?(?:number|num|no)?$|^unnamed: 0$/i;
const CAMEL_CASE_ID = /[a-z]I[Dd]$/;
const NUMBER_WITH_UNIT = /^-?\p{Sc}\s?[\d.,]+$|^-?[\d.,]+(?:\s?[%\p{Sc}]|\s\p{L}{1,3})$/u;

export interface InferredField {
  readonly field: Field;
  /** A doubt about the type, worth telling if the column is used. */
  readonly doubt?: Warning | undefined;
}

/** Finds each column's field from batches of rows. */
export class SchemaSurvey {
  readonly #batches: RawTable[] = [];

  constructor(
    private readonly names: readonly string[],
    private readonly options: SchemaOptions,
    private readonly targets: readonly string[],
  ) {}

  add(batch: RawTable): void {
    this.#batches.push(batch);
  }

  finish(): InferredField[] {
    const { names } = this;
    const cells = names.map((name) => this.#batches.flatMap((batch) => rawColumn(batch, name)));
    const lines = new Float64Array(this.#batches.flatMap((batch) => [...batch.lines]));
    const table = { file: "", names, cells, lines, rowCount: lines.length };
    return inferFields(table, this.options, this.targets);
  }
}

/** A field for each column: as declared, or else as its cells suggest. */
export function inferFields(
  table: RawTable,
  declared: SchemaOptions,
  targets: readonly string[],
): InferredField[] {
  const overrides = new Map(Object.entries(declared));
  for (const [name, options] of overrides) {
    checkOverride({ name, ...options }, table.names);
  }
  const surveys = table.cells.map(surveyCells);
  const usesDecimalCommas = surveys.some((survey) => survey.marks.has(",") && survey.words === 0);
  return table.names.map((name, index) => {
    const survey = itemAt(surveys, index);
    const style = numberStyle(survey, usesDecimalCommas);
    const override = overrides.get(name);
    if (override !== undefined) {
      return { field: completeOverride({ name, ...override }, survey, style) };
    }
    const type = inferType(survey, !targets.includes(name) && hasIdentifierName(name, index));
    if (isNumeric(type)) {
      return { field: { name, type, ...style, inferred: true } };
    }
    const field = { name, type, ...(type === "boolean" ? {} : missingAmongCodes(survey)) };
    return { field, doubt: doubtAbout(table, name, survey) };
  });
}

function checkOverride(field: Field, names: readonly string[]): void {
  const refuse = (key: keyof Field, message: string): never => {
    const path = ["schema", field.name, key];
    throw new ConfigError({
      code: "invalid-schema",
      path,
      message,
      hint: `Change or remove ${key}.`,
    });
  };
  if (!names.includes(field.name)) {
    throw new ConfigError({
      code: "unknown-column",
      path: ["schema", field.name],
      message: `the data has no column named ${quote(field.name)}`,
      hint: suggestName(field.name, names),
    });
  }
  if (field.states !== undefined && field.type !== "categorical") {
    refuse("states", `states are for categorical columns, not ${field.type}`);
  }
  if (field.states !== undefined && new Set(field.states).size < field.states.length) {
    refuse("states", "a state is listed twice");
  }
  for (const key of ["decimal", "thousands"] as const) {
    if (field[key] !== undefined && !isNumeric(field.type)) {
      refuse(key, `${key} is for columns of numbers, not ${field.type}`);
    }
  }
  if (field.decimal !== undefined && field.decimal === field.thousands) {
    refuse("thousands", "the decimal mark and the thousands separator are the same");
  }
}

function completeOverride(field: Field, survey: Survey, style: NumberStyle): Field {
  if (isNumeric(field.type) && field.decimal === undefined && field.thousands === undefined) {
    return { ...field, ...style };
  }
  if (field.type === "categorical" && field.states === undefined && field.missing === undefined) {
    return { ...field, ...missingAmongCodes(survey) };
  }
  return field;
}

/** Among codes such as 0 and 1, NA is a gap. Among words it is a word. */
function missingAmongCodes(survey: Survey): Pick<Field, "missing"> {
  const missing = [...survey.distinct].filter(looksMissing).sort();
  const holdsCodes = survey.words === 0 && survey.numbers > 0;
  return holdsCodes && missing.length > 0 ? { missing } : {};
}

function numberStyle({ marks, ambiguousMarks }: Survey, fileUsesCommas: boolean): NumberStyle {
  const showsComma = marks.has(",") && !marks.has(".");
  if (showsComma || (marks.size === 0 && fileUsesCommas)) {
    const hasGroups = showsComma && ambiguousMarks.has(".");
    return hasGroups ? { decimal: ",", thousands: "." } : { decimal: "," };
  }
  return marks.has(".") && !marks.has(",") && ambiguousMarks.has(",") ? { thousands: "," } : {};
}

function hasIdentifierName(name: string, index: number): boolean {
  // A first column without a name is the index that pandas and R write.
  const isUnnamedIndex = index === 0 && name === "column1";
  return isUnnamedIndex || IDENTIFIER_NAME.test(name) || CAMEL_CASE_ID.test(name);
}

function inferType(survey: Survey, isNamedAsIdentifier: boolean): ColumnType {
  const { numbers, words, distinct } = survey;
  const present = numbers + words;
  const allDiffer = present >= FEWEST_IDENTIFIERS && survey.repeats === 0;
  if (words > 0 && [...distinct].every((text) => looksMissing(text) || isTruth(text))) {
    // None beside Yes and No is a third answer.
    return distinct.has("None") ? "categorical" : "boolean";
  }
  const isOneSlip = words === 1 && numbers >= 3 && distinct.size > 3;
  if (words <= present * MOST_STRAY_SHARE || isOneSlip) {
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
  return allDiffer || hasTooManyValues(distinct.size, present) ? "string" : "categorical";
}

function isTruth(text: string): boolean {
  return parseTruth(text) !== undefined;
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

function doubtAbout(table: RawTable, name: string, survey: Survey): Warning | undefined {
  const cells = rawColumn(table, name);
  const row = survey.firstWordRow;
  if (row === undefined) {
    return undefined;
  }
  const text = itemAt(cells, row).trim();
  if (survey.numbers <= survey.words && !NUMBER_WITH_UNIT.test(text)) {
    return undefined;
  }
  const example = `${quote(text)} on line ${itemAt(table.lines, row)}`;
  return {
    code: "mixed-column",
    message:
      `column ${quote(name)} is read as text, not numbers, because of ` +
      `${counted(survey.words, "cell")} such as ${example}; declare its type in the schema`,
  };
}
