import { quote, UserError } from "../../support/errors.js";
import { counted, type DataLog } from "../log.js";
import { originOf, type RawTable, rawColumn, scannedColumn } from "../table.js";
import { cleanerOf } from "./cells.js";
import { type Field, isNumeric, type ReadingOptions, type Schema } from "./field.js";
import { decimalOf } from "./spellings.js";
import type { Convention } from "./ways-of-writing.js";

/** By column: what the user has said about a later file. */
export type ReadingSettings = ReadonlyMap<string, ReadingOptions>;

/** A column shows a way of writing. Plain data. */
export interface Finding {
  readonly code: string;
  readonly column: string;
  readonly way: unknown;
}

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
export class Watch<Way> {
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
