import {
  describePlace,
  escapeControls,
  type Place,
  type Problem,
  UserError,
  type Warning,
} from "../support/errors.js";
import type { ReadMeter } from "./progress.js";
import type { Table } from "./table.js";

/** Rows beyond these are counted but not remembered, so that a log's memory is bounded. */
const MOST_LISTED_ROWS = 1000;

type BadRowPolicy = "fail" | "skip";

/** What is wrong with one row. */
export interface RowProblem extends Problem {
  /** Has no line if the row is a whole file, such as a picture. */
  readonly at: Place;
  /** The whole row as it was read. */
  readonly cells?: readonly string[] | undefined;
}

export interface DataLogOptions {
  readonly onBadRow?: BadRowPolicy | undefined;
  /** How this command is told to skip, as in "pass --on-bad-row skip". */
  readonly howToSkip?: string | undefined;
  /** Receives each row that is left out, so that the log need not remember them. */
  readonly onSkippedRow?: ((warning: Warning) => void) | undefined;
  /** A file that takes each row left out. Asking for one is asking to skip bad rows. */
  readonly rejects?: RejectsSink | undefined;
  /** Hears how far the reading has come. */
  readonly meter?: ReadMeter | undefined;
  /** Sees the values that a pipeline reads, and which of their rows are bad. */
  readonly onValues?: ((table: Table, badRows: ReadonlyMap<number, unknown>) => void) | undefined;
}

export interface RejectsSink {
  readonly path: string;
  add(problem: RowProblem): void;
}

interface SkippedRows {
  readonly problem: RowProblem;
  readonly lines: number[];
}

interface Tally {
  readonly code: string;
  readonly describe: (count: number) => string;
  count: number;
}

/** "1 row", "2 rows". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The account of one run over data: the rows left out, and all else that a user should hear. */
export class DataLog {
  readonly #options: DataLogOptions;
  readonly #notes = new Map<string, Warning>();
  readonly #tallies = new Map<string, Tally>();
  readonly #skipped = new Map<string, SkippedRows>();
  #rejected = 0;
  #firstRejected: RowProblem | undefined;

  constructor(options: DataLogOptions = {}) {
    this.#options = options;
  }

  get meter(): ReadMeter | undefined {
    return this.#options.meter;
  }

  get howToSkip(): string {
    return this.#options.howToSkip ?? "pass --on-bad-row skip";
  }

  get onValues(): DataLogOptions["onValues"] {
    return this.#options.onValues;
  }

  /** Whether a bad row is left out, rather than failing the run. */
  get skipsBadRows(): boolean {
    return this.#options.onBadRow === "skip" || this.#options.rejects !== undefined;
  }

  /** The number of rows left out so far. */
  get rejected(): number {
    return this.#rejected;
  }

  /** For a run that has no row left, and so ends before its warnings can tell why. */
  explainFirstRejected(): string | undefined {
    if (this.#firstRejected === undefined) {
      return undefined;
    }
    const { at, message, hint } = this.#firstRejected;
    return `The first bad row is at ${escapeControls(describePlace(at))}: ${message}. ${hint}`;
  }

  /** Fails the run, or leaves the row out if skipping was asked for. */
  reject(problem: RowProblem): void {
    if (!this.skipsBadRows) {
      const hint = `${problem.hint} To report such rows and go on, ${this.howToSkip}.`;
      throw new UserError({ ...problem, hint });
    }
    this.leaveOut(problem);
  }

  /** Records a row that is left out whatever the policy. */
  leaveOut(problem: RowProblem): void {
    this.#rejected += 1;
    this.#firstRejected ??= problem;
    const { code, at, message } = problem;
    if (this.#options.rejects !== undefined) {
      this.#options.rejects.add(problem);
      return;
    }
    if (this.#options.onSkippedRow !== undefined) {
      const place = escapeControls(describePlace(at));
      this.#options.onSkippedRow({ code, message: `${place}: ${message}` });
      return;
    }
    if (this.#rejected > MOST_LISTED_ROWS) {
      return;
    }
    const key = JSON.stringify([at.file, at.column, message]);
    const alike = this.#skipped.get(key) ?? {
      problem: { ...problem, cells: undefined },
      lines: [],
    };
    if (at.line !== undefined) {
      alike.lines.push(at.line);
    }
    this.#skipped.set(key, alike);
  }

  /** Two stages may come upon the same thing, which is told once. */
  warn(warning: Warning): void {
    this.#notes.set(`${warning.code} ${warning.message}`, warning);
  }

  /** Adds to a count that becomes one warning for each code and subject. */
  tally(code: string, subject: string, count: number, describe: Tally["describe"]): void {
    if (count === 0) {
      return;
    }
    const key = `${code} ${subject}`;
    const tally = this.#tallies.get(key) ?? { code, describe, count: 0 };
    tally.count += count;
    this.#tallies.set(key, tally);
  }

  warnings(): Warning[] {
    const warnings = [...this.#notes.values()];
    for (const { code, describe, count } of this.#tallies.values()) {
      warnings.push({ code, message: describe(count) });
    }
    if (this.#rejected > 0) {
      const message = `left out ${counted(this.#rejected, "row")}${this.#whereListed()}`;
      warnings.push({ code: "rows-left-out", message });
    }
    return warnings.concat(Array.from(this.#skipped.values(), describeSkipped));
  }

  #whereListed(): string {
    const { rejects, onSkippedRow } = this.#options;
    if (rejects !== undefined) {
      return `, listed in ${escapeControls(rejects.path)}`;
    }
    const isCut = onSkippedRow === undefined && this.#rejected > MOST_LISTED_ROWS;
    return isCut
      ? `; the first ${MOST_LISTED_ROWS} are listed here, and --rejects FILE lists all`
      : "";
  }
}

function describeSkipped({ problem, lines }: SkippedRows): Warning {
  const { code, at, message } = problem;
  if (lines.length <= 1) {
    return { code, message: `${escapeControls(describePlace(at))}: ${message}` };
  }
  const place = escapeControls(describePlace({ ...at, line: undefined }));
  const rows = `${counted(lines.length, "row")}: lines ${lines.join(", ")}`;
  return { code, message: `${place}: ${message} (${rows})` };
}
