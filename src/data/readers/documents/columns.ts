// Which columns a stream of records makes.

import { escapeControls, quote, UserError } from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import { MOST_COLUMNS } from "../header.js";
import type { ReaderInput } from "../reader.js";
import type { RecordOptions } from "./options.js";
import { type FlatRecord, tooManyColumns } from "./tree.js";

export interface ColumnPlan {
  /** Sees each record until `isSettled`. */
  survey(record: FlatRecord): void;
  /** Whether no later record can add a column that matters. */
  isSettled(): boolean;
  names(): string[];
  cell(record: FlatRecord, name: string): string;
  /** Called after the last row. */
  finish?(): void;
}

export function planColumns(input: ReaderInput, fields?: RecordOptions["fields"]): ColumnPlan {
  return fields === undefined ? new EveryValue(input) : new ChosenFields(input, fields);
}

function isInside(name: string, parent: string): boolean {
  return name.startsWith(`${parent}.`) || name.startsWith(`${parent}[`);
}

/** A null in place of an object is a gap in each of its values. */
function mentions({ cells }: FlatRecord, path: string): boolean {
  const parents = [...path.matchAll(/[.[]/g)].map(({ index }) => path.slice(0, index));
  return cells.has(path) || parents.some((parent) => cells.get(parent) === null);
}

class EveryValue implements ColumnPlan {
  /** Each name's successor. A new name goes behind the one that it follows in its record. */
  readonly #next = new Map<string | undefined, string | undefined>([[undefined, undefined]]);
  readonly #onlyNull = new Set<string>();
  readonly #awaited: Set<string> | undefined;

  constructor(private readonly input: ReaderInput) {
    this.#awaited = input.wanted && new Set(input.wanted);
  }

  survey(record: FlatRecord): void {
    let previous: string | undefined;
    for (const [name, value] of record.cells) {
      if (!this.#next.has(name)) {
        this.#insert(name, previous);
        this.#onlyNull.add(name);
      }
      if (value !== null) {
        this.#onlyNull.delete(name);
      }
      previous = name;
    }
    for (const name of this.#awaited ?? []) {
      if (mentions(record, name)) {
        this.#awaited?.delete(name);
        this.#insert(name, previous);
      }
    }
    if (this.#next.size > MOST_COLUMNS + 1) {
      throw tooManyColumns(this.input.file, record.line);
    }
  }

  #insert(name: string, previous: string | undefined): void {
    if (!this.#next.has(name)) {
      this.#next.set(name, this.#next.get(previous));
      this.#next.set(previous, name);
    }
  }

  isSettled(): boolean {
    return this.#awaited?.size === 0;
  }

  names(): string[] {
    const names: string[] = [];
    for (let name = this.#next.get(undefined); name !== undefined; name = this.#next.get(name)) {
      names.push(name);
    }
    const nested = names.filter((name) => /[.[]/.test(name));
    const isStandIn = (name: string): boolean =>
      this.#onlyNull.has(name) && nested.some((other) => isInside(other, name));
    return names.filter((name) => !isStandIn(name));
  }

  cell({ cells }: FlatRecord, name: string): string {
    return cells.get(name) ?? "";
  }
}

interface ChosenField {
  readonly path: string;
  readonly fallback: string | undefined;
  isFound: boolean;
}

const MOST_SUGGESTED = 1000;

class ChosenFields implements ColumnPlan {
  readonly #fields = new Map<string, ChosenField>();
  readonly #presentPaths = new Set<string>();

  constructor(
    private readonly input: ReaderInput,
    fields: NonNullable<RecordOptions["fields"]>,
  ) {
    const listed = Array.isArray(fields) ? fields.map((path) => [path, path] as const) : undefined;
    for (const [name, field] of listed ?? Object.entries(fields)) {
      const written = typeof field === "string" ? { path: field, default: undefined } : field;
      const fallback = written.default?.toString();
      this.#fields.set(name, { path: written.path ?? name, fallback, isFound: false });
    }
    // `--keep` may name a value that training did not use.
    for (const name of input.wanted?.filter((wanted) => !this.#fields.has(wanted)) ?? []) {
      this.#fields.set(name, { path: name, fallback: undefined, isFound: false });
    }
  }

  survey(record: FlatRecord): void {
    for (const [name, field] of this.#fields) {
      const path = this.#pathIn(record, name, field);
      // In training, a null parent must not excuse a misspelt path.
      field.isFound ||= this.input.wanted ? mentions(record, path) : record.cells.has(path);
    }
    for (const path of this.#presentPaths.size < MOST_SUGGESTED ? record.cells.keys() : []) {
      this.#presentPaths.add(path);
    }
  }

  /** A file for a trained model may be flat already, with the columns' own names. */
  #pathIn({ cells }: FlatRecord, name: string, { path }: ChosenField): string {
    const isFlat = this.input.wanted !== undefined && !cells.has(path) && cells.has(name);
    return isFlat ? name : path;
  }

  #isKnown(name: string): boolean {
    const field = this.#fields.get(name);
    return field?.isFound === true || field?.fallback !== undefined;
  }

  isSettled(): boolean {
    return (this.input.wanted ?? [...this.#fields.keys()]).every((name) => this.#isKnown(name));
  }

  names(): string[] {
    const lost = [...this.#fields].find(([name]) => !this.#isKnown(name))?.[1];
    if (lost !== undefined && this.input.wanted === undefined) {
      throw new UserError({
        code: "field-not-found",
        at: { file: this.input.file },
        message: `no record has a value at ${quote(lost.path)}`,
        hint: suggestName(lost.path, [...this.#presentPaths]),
      });
    }
    return [...this.#fields.keys()].filter((name) => this.#isKnown(name));
  }

  cell(record: FlatRecord, name: string): string {
    const field = this.#fields.get(name);
    const value = field && record.cells.get(this.#pathIn(record, name, field));
    if (field !== undefined && value !== undefined) {
      field.isFound = true;
    }
    return value ?? field?.fallback ?? "";
  }

  finish(): void {
    const { file, log, wanted } = this.input;
    for (const { path, isFound } of wanted === undefined ? this.#fields.values() : []) {
      if (!isFound) {
        const message = `${escapeControls(file)}: no record has a value at ${quote(path)}, so every row has the default`;
        log.warn({ code: "field-not-found", message });
      }
    }
  }
}
