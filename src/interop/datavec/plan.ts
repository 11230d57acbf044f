import { writeConstant, writeName } from "../../data/expressions/write.js";
import { isNumeric, isText } from "../../data/schema/field.js";
import { quote } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import { type Column, presentStates } from "./columns.js";
import { Refusal, translatorFor } from "./objects.js";

/** The columns that number the sequences and their steps. DataVec's schema lacks them. */
interface Sequences {
  readonly by: string;
  readonly step: string;
}

/** Lathe's steps so far, and DataVec's schema after them. */
export class Plan {
  readonly prepare: Choice[] = [];
  readonly transforms: Choice[] = [];
  /** Whether a step across rows is still to come, which must see the steps before it. */
  isPreparing = false;
  /** Set while the rows form sequences. */
  sequences: Sequences | undefined;
  /** The columns that a step has asked for, other than to put them in order. */
  readonly touched = new Set<string>();
  /** The file's columns that a condition compares, or that are read as times. */
  readonly compared = new Set<string | undefined>();
  /** The file's columns whose validity is tested, so that invalid cells must reach the steps. */
  readonly validated = new Set<string | undefined>();

  constructor(public columns: readonly Column[]) {}

  get names(): string[] {
    return this.columns.map(({ name }) => name);
  }

  emit(name: string, options: unknown): void {
    (this.isPreparing ? this.prepare : this.transforms).push({ [name]: options });
  }

  /** The columns of Lathe's table. */
  get heldNames(): string[] {
    return [...this.names, ...(this.sequences ? [this.sequences.by, this.sequences.step] : [])];
  }

  /** Plain rows become one sequence. */
  inSequences(): Sequences {
    if (this.sequences === undefined) {
      this.sequences = { by: this.unusedName("sequence"), step: this.unusedName("step") };
      this.emit("derive", { name: this.sequences.by, expression: "0", type: "integer" });
      this.emit("toSequence", this.sequences);
    }
    return this.sequences;
  }

  column(name: string): Column {
    this.touched.add(name);
    return this.#find(name);
  }

  #find(name: string): Column {
    const column = this.columns.find((candidate) => candidate.name === name);
    if (column === undefined) {
      throw new Refusal(`there is no column named ${quote(name)} by then`, "datavec-malformed");
    }
    return column;
  }

  /** Records a column in the place of its namesake, or else at the end. */
  record(column: Column): void {
    const position = this.names.indexOf(column.name);
    const recorded = { ancestor: this.columns[position]?.ancestor, ...column };
    this.columns = this.columns.toSpliced(
      position < 0 ? this.columns.length : position,
      1,
      recorded,
    );
  }

  refuseTaken(name: string): void {
    if (this.heldNames.includes(name)) {
      throw new Refusal(`it makes a second column named ${quote(name)}`);
    }
  }

  unusedName(wanted: string): string {
    return this.heldNames.includes(wanted) ? this.unusedName(`${wanted}_`) : wanted;
  }

  /** Gives a column the value of an expression. */
  derive(column: Column, expression: string): void {
    const { name, type } = column;
    const states = presentStates(column.states);
    const hasOwnType = type === "time" || type === "boolean";
    this.emit("derive", {
      name,
      expression,
      ...(!hasOwnType && { type }),
      ...(states && { states }),
    });
    this.record({ ...column, heldAs: undefined, origin: undefined });
  }

  /** Like `derive`, for a new column at the end. */
  add(column: Column, expression: string): void {
    this.refuseTaken(column.name);
    this.derive(column, expression);
  }

  /**
   * Has `make` add a last column under the name that it is given. In DataVec a repeated name means
   * its last column, so an earlier one gives it up.
   */
  append(name: string, make: (name: string) => void): void {
    if (!this.names.includes(name)) {
      this.refuseTaken(name);
      make(name);
      return;
    }
    const spare = this.unusedName(name);
    make(spare);
    this.emit("renameColumns", { [name]: spare, [spare]: name });
    const earlier = { ...this.column(name), name: spare, javaName: name };
    const later = { ...this.column(spare), name };
    this.columns = this.columns.with(this.names.indexOf(name), earlier).with(-1, later);
  }

  /** Puts each copy after its original. */
  duplicate(copies: ReadonlyMap<string, string>): void {
    for (const name of copies.values()) {
      this.refuseTaken(name);
    }
    this.emit("duplicateColumns", Object.fromEntries(copies));
    this.columns = this.columns.flatMap((column) => {
      const name = copies.get(column.name);
      return name === undefined ? column : [column, { ...column, name }];
    });
  }

  remove(names: readonly string[]): void {
    const removed = names.map((name) => this.column(name));
    if (removed.length > 0) {
      this.emit("removeColumns", [...new Set(names)]);
      this.columns = this.columns.filter((column) => !removed.includes(column));
    }
  }

  /** Puts these columns first. */
  reorder(first: readonly string[]): void {
    const order = [...new Set([...first, ...this.names])];
    if (order.some((name, position) => name !== this.columns[position]?.name)) {
      this.columns = order.map((name) => this.#find(name));
      this.emit("reorderColumns", [...new Set(first)]);
    }
  }

  moveAfter(anchor: string, moved: readonly string[]): void {
    const others = this.names.filter((name) => !moved.includes(name));
    this.reorder([...others.slice(0, others.indexOf(this.#find(anchor).name) + 1), ...moved]);
  }

  /** Brings a column to its declared type. A value that does not fit makes a bad row. */
  settle(name: string): Column {
    const column = this.column(name);
    const { heldAs, type, zone = "UTC" } = column;
    if (heldAs === "string" && type !== "string") {
      const states = presentStates(column.states);
      const to = type === "time" ? "long" : type;
      this.emit("convert", { columns: [name], to, ...(states && { states }) });
    }
    if (heldAs !== undefined && type === "time") {
      this.derive(column, `toTime(${writeName(name)}, null, ${writeConstant(zone)})`);
    }
    this.record({ ...column, heldAs: undefined });
    return this.column(name);
  }

  /** An expression for a column's value as a number. A time counts milliseconds. */
  number(name: string): string {
    const { heldAs, type } = this.column(name);
    return isNumeric(heldAs ?? type) ? writeName(name) : `toNumber(${writeName(name)})`;
  }

  /** Like `number`, where DataVec would fail on a value that is none. */
  checkedNumber(name: string): string {
    const { heldAs, type } = this.column(name);
    return this.number(heldAs === "string" && !isText(type) ? this.settle(name).name : name);
  }

  /** An expression for a column's value as text. */
  text(name: string): string {
    const { heldAs, type } = this.column(name);
    if (isText(heldAs ?? type)) {
      return writeName(name);
    }
    return `toText(${type === "boolean" ? writeName(name) : this.number(name)})`;
  }
}

export const action = translatorFor<Plan>();
