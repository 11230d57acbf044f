// A later file may write numbers and dates otherwise than the training file did.

import { quote, UserError } from "../../support/errors.js";
import { counted, DataLog } from "../log.js";
import { formOf, type ScannedColumn } from "../scanned-cells.js";
import { originOf, type RawTable, rawColumn, scannedColumn } from "../table.js";
import { cleanerOf, dayFirstHint, decimalHint } from "./cells.js";
import { type Field, isNumeric, type ReadingOptions, type Schema } from "./field.js";
import {
  decimalMarkOf,
  decimalOf,
  isAmbiguousNumber,
  isPlainNumber,
  type Mark,
  otherMark,
  splitAmount,
} from "./spellings.js";
import { dateOrderOf, isDayFirst } from "./times.js";

/** One of two ways of writing, which some cells show and others leave open. */
interface Convention<Way> {
  readonly code: string;
  suits(field: Field): boolean;
  /** `known` holds what the column has shown already, which need not be found again. */
  shownBy(text: string, known: ReadonlySet<Way>, canonical: boolean): Way | "open" | undefined;
  /** Whether a scanned column's plain numbers are sure to show nothing. */
  passesOver(column: ScannedColumn, known: ReadonlySet<Way>): boolean;
  statedBy(keys: ReadingOptions): Way | undefined;
  /** The keys for a column that is written in this way, or in both. */
  keysFor(way: Way | undefined, field: Field): Partial<Field>;
  /** Whether reading an open cell as training would is worth a warning. */
  isDoubtful(text: string, field: Field): boolean;
  describe(way: Way): string;
  hint(column: string): string;
}

const marks: Convention<Mark> = {
  code: "ambiguous-number",
  suits: ({ type }) => isNumeric(type),
  shownBy(text, known, canonical) {
    const isOld = !text.includes(",") && (known.has(".") || !text.includes("."));
    if (isOld || (canonical && isPlainNumber(text))) {
      return undefined;
    }
    const { digits } = splitAmount(text);
    return isAmbiguousNumber(digits) ? "open" : decimalMarkOf(digits);
  },
  passesOver: ({ codes }, known) =>
    known.has(".") || codes.every((code) => code < 0 || formOf(code) === 0),
  statedBy: (keys) =>
    (keys.decimal ?? keys.thousands) === undefined ? undefined : decimalOf(keys),
  keysFor: (decimal) => ({ decimal, thousands: decimal && otherMark(decimal) }),
  isDoubtful: (text, field) =>
    field.type !== "double" || !text.includes(decimalOf(field)) || decimalOf(field) === ",",
  describe: (mark) => `a decimal ${mark === "." ? "point" : "comma"}`,
  hint: decimalHint,
};

const dateOrders: Convention<boolean> = {
  code: "ambiguous-date",
  suits: ({ type }) => type === "time",
  shownBy(text) {
    const order = dateOrderOf(text);
    return order === undefined || order === "open" ? order : order === "dayFirst";
  },
  passesOver: () => false,
  statedBy: isDayFirst,
  keysFor: (dayFirst, field) =>
    dayFirst === isDayFirst(field) ? {} : { dayFirst, format: undefined },
  isDoubtful: () => true,
  describe: (dayFirst) => `the ${dayFirst ? "day" : "month"} first`,
  hint: dayFirstHint,
};

interface OpenCell {
  readonly text: string;
  readonly row: number;
}

interface WatchedColumn<Way> {
  readonly field: Field;
  readonly shown: Set<Way>;
  /** How its first open cell was read, before the column itself had shown anything. */
  relied?: { readonly way: Way; readonly text: string; readonly line: number };
}

/**
 * Follows one convention through one file. An open cell is read as its own column shows, else as
 * the other columns show, else as in training. If the file then proves that wrong, the run fails.
 */
class Watch<Way> {
  readonly #columns: WatchedColumn<Way>[] = [];
  readonly #shownInFile = new Set<Way>();

  constructor(
    private readonly convention: Convention<Way>,
    fields: Schema,
    settings: ReadingSettings,
    private readonly log: DataLog,
  ) {
    for (const field of fields.filter(convention.suits)) {
      const keys = settings.get(field.name) ?? {};
      const stated = convention.statedBy(keys);
      if (stated !== undefined) {
        this.#shownInFile.add(stated);
      } else if (keys.format === undefined) {
        this.#columns.push({ field, shown: new Set() });
      }
    }
  }

  /** Takes in what other parts of the file show. */
  learn(findings: readonly Finding[]): void {
    for (const { code, column, way } of findings) {
      if (code === this.convention.code) {
        this.#columns.find(({ field }) => field.name === column)?.shown.add(way as Way);
        this.#shownInFile.add(way as Way);
      }
    }
  }

  /** All that the file has shown, this batch included. */
  survey(batch: RawTable): Finding[] {
    const { code } = this.convention;
    return this.#columns.flatMap((watched) => {
      this.#scan(watched, batch);
      return [...watched.shown].map((way) => ({ code, column: watched.field.name, way }));
    });
  }

  /** The keys with which each column of this batch is to be read. */
  *read(batch: RawTable): Generator<[string, Partial<Field>], void> {
    const open = this.#columns.map((column) => this.#scan(column, batch));
    for (const [index, column] of this.#columns.entries()) {
      const { field, shown } = column;
      const evidence = shown.size > 0 ? shown : this.#shownInFile;
      const way = evidence.size === 1 ? [...evidence][0] : undefined;
      this.#refuseContradiction(column, way, batch.file);
      const [first] = open[index] ?? [];
      const assumed = way === undefined && shown.size === 0 ? this.#trainedWay(field) : undefined;
      const used = way ?? assumed;
      if (first !== undefined && used !== undefined && shown.size === 0) {
        column.relied ??= { way: used, text: first.text, line: originOf(batch, first.row).line };
      }
      if (assumed !== undefined) {
        this.#warnOfAssumption(field, assumed, open[index] ?? []);
      }
      if (way !== undefined || shown.size > 0) {
        yield [field.name, this.convention.keysFor(way, field)];
      }
    }
  }

  #trainedWay(field: Field): Way | undefined {
    return this.convention.statedBy(isNumeric(field.type) ? { decimal: decimalOf(field) } : field);
  }

  #scan({ field, shown }: WatchedColumn<Way>, batch: RawTable): OpenCell[] {
    const open: OpenCell[] = [];
    const clean = cleanerOf(field);
    const scanned = field.replace === undefined ? scannedColumn(batch, field.name) : undefined;
    const showsNothing = (word: string): boolean =>
      this.convention.shownBy(clean(word), shown, batch.canonical === true) === undefined;
    if (
      scanned &&
      this.convention.passesOver(scanned, shown) &&
      scanned.words.every(showsNothing)
    ) {
      return open;
    }
    const cells = rawColumn(batch, field.name);
    for (let row = 0; row < cells.length; row++) {
      const text = clean(cells[row] ?? "");
      const way = this.convention.shownBy(text, shown, batch.canonical === true);
      if (way === "open") {
        open.push({ text, row });
      } else if (way !== undefined) {
        shown.add(way);
        this.#shownInFile.add(way);
      }
    }
    return open;
  }

  #refuseContradiction(
    { field, relied }: WatchedColumn<Way>,
    way: Way | undefined,
    file: string,
  ): void {
    if (relied === undefined || way === undefined || way === relied.way) {
      return;
    }
    const { code, describe, hint } = this.convention;
    throw new UserError({
      code,
      at: { file, line: relied.line, column: field.name },
      message: `${quote(relied.text)} was read as in a file with ${describe(relied.way)}, but later rows have ${describe(way)}`,
      hint: `${hint(field.name)} Discard any results so far.`,
    });
  }

  #warnOfAssumption(field: Field, way: Way, open: readonly OpenCell[]): void {
    const { isDoubtful, describe, hint } = this.convention;
    const doubtful = open.filter(({ text }) => isDoubtful(text, field));
    const example = quote(doubtful[0]?.text ?? "");
    this.log.tally("assumed-as-in-training", field.name, doubtful.length, (count) => {
      return `column ${quote(field.name)} has ${counted(count, "cell")} such as ${example} that could be read in two ways; took the file to have ${describe(way)}, as in training. ${hint(field.name)}`;
    });
  }
}

/** By column: what the user has said about a later file. */
export type ReadingSettings = ReadonlyMap<string, ReadingOptions>;

/** A column shows a way of writing. Plain data. */
export interface Finding {
  readonly code: string;
  readonly column: string;
  readonly way: unknown;
}

export type ShownByFile = ReadonlyMap<string, readonly Finding[]>;

export function hasConventions(fields: Schema): boolean {
  return fields.some((field) => marks.suits(field) || dateOrders.suits(field));
}

function watchesOf(
  trained: Schema,
  settings: ReadingSettings,
  log: DataLog,
): (Watch<Mark> | Watch<boolean>)[] {
  const fields = trained.map((field) => {
    return { ...field, ...statedKeys(field, settings.get(field.name) ?? {}) };
  });
  return [new Watch(marks, fields, settings, log), new Watch(dateOrders, fields, settings, log)];
}

/** What some rows of one file show, for those who read its other rows. */
export async function surveyConventions(
  batches: AsyncIterable<RawTable>,
  trained: Schema,
  settings: ReadingSettings,
): Promise<Finding[]> {
  const watches = watchesOf(trained, settings, new DataLog());
  let findings: Finding[] = [];
  for await (const batch of batches) {
    findings = watches.flatMap((watch) => watch.survey(batch));
  }
  return findings;
}

/** Adds to each batch how its file writes these fields. The cells stay as they were written. */
export async function* followConventions(
  batches: AsyncIterable<RawTable>,
  trained: Schema,
  settings: ReadingSettings,
  log: DataLog,
  shown?: ShownByFile,
): AsyncGenerator<RawTable, void> {
  const stated = new Map(
    trained.map((field) => [field.name, statedKeys(field, settings.get(field.name) ?? {})]),
  );
  let file: string | undefined;
  let watches: (Watch<Mark> | Watch<boolean>)[] = [];
  for await (const batch of batches) {
    if (batch.file !== file) {
      file = batch.file;
      watches = watchesOf(trained, settings, log);
      for (const watch of watches) {
        watch.learn(shown?.get(file) ?? []);
      }
    }
    const readAs = new Map(stated);
    for (const [name, keys] of watches.flatMap((watch) => [...watch.read(batch)])) {
      readAs.set(name, { ...stated.get(name), ...keys });
    }
    yield { ...batch, readAs };
  }
}

/** The user's keys, and the removal of those from training that would go against them. */
export function statedKeys(field: Field, keys: ReadingOptions): Partial<Field> {
  const mark = marks.statedBy(keys);
  return {
    ...(mark === undefined ? {} : marks.keysFor(mark, field)),
    ...(keys.dayFirst === undefined ? {} : dateOrders.keysFor(keys.dayFirst, field)),
    ...(keys.format === undefined ? {} : { dayFirst: undefined }),
    ...(keys.percent === undefined || field.inferred !== true
      ? {}
      : { type: "double", inferred: false }),
    ...keys,
  };
}
