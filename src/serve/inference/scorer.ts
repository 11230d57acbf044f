// Runs a model's own `predict` on data in memory.

import { Readable } from "node:stream";
import type { Uploads } from "../../data/images/types.js";
import type { Intake } from "../../data/intake.js";
import { DataLog, type RowProblem } from "../../data/log.js";
import { sourceName } from "../../data/readers/bytes.js";
import { UserError, type Warning } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataSource, Model } from "../../tasks/model.js";
import { gatherOutputs, type Outputs, type OutputTable } from "./outputs.js";
import { type Cells, GIVEN_ROWS, joinCells, RowError, readRows } from "./rows.js";

export interface Scored extends Outputs {
  /** Absent for rows that ran with those of others, since a warning is about a whole run. */
  readonly warnings?: Warning[];
}

export type Outcome = Scored | Error;

export interface UploadedTable {
  readonly name: string;
  readonly content: Uint8Array;
  /** The images that its rows name. */
  readonly uploads: Uploads;
  readonly keep: readonly string[];
}

const PIPE = "-";

/** Hands each bad row to a listener, which may throw. */
class ListeningLog extends DataLog {
  constructor(private readonly onProblem: (problem: RowProblem) => void) {
    super();
  }

  override reject(problem: RowProblem): void {
    this.onProblem(problem);
  }
}

export class Scorer {
  constructor(
    private readonly model: Model,
    readonly intake: Intake,
  ) {}

  /** Throws for the first bad row. */
  async scoreAlone(cells: Cells): Promise<Scored> {
    const log = new ListeningLog((problem) => {
      throw errorOf(problem, 0);
    });
    const table = await this.runCells([cells], log);
    if (!this.intake.rowsAreSteps && table.rowCount !== cells.rowCount) {
      throw new UserError({
        code: "bad-row",
        message: "not every row has a prediction",
        hint: log.explainFirstRejected() ?? "Send the rows one at a time to find which.",
      });
    }
    return { table, first: 0, end: table.rowCount, warnings: log.warnings() };
  }

  /**
   * For rows that are not steps: one run for several callers, in which a bad row fails only its
   * own. Gives no outcomes if it cannot tell whose fault something was.
   */
  async scoreTogether(
    parts: readonly Cells[],
  ): Promise<{ outcomes: Outcome[]; warnings: Warning[] } | undefined> {
    const problems = new Map<number | undefined, RowProblem>();
    const log = new ListeningLog((problem) => problems.set(problem.at.line, problem));
    const table = await this.runCells(parts, log).catch(() => undefined);
    if (table === undefined || problems.has(undefined)) {
      return undefined;
    }
    const outcomes: Outcome[] = [];
    let [rowsBefore, first] = [0, 0];
    for (const { rowCount } of parts) {
      const own = problems.size === 0 ? [] : problemsWithin(problems, rowsBefore, rowCount);
      const end = first + rowCount - own.length;
      outcomes.push(own.length > 0 ? errorOf(itemAt(own, 0), rowsBefore) : { table, first, end });
      rowsBefore += rowCount;
      first = end;
    }
    return first === table.rowCount ? { outcomes, warnings: log.warnings() } : undefined;
  }

  /** The outputs for no rows, which tell their names and types. */
  blankOutputs(): Promise<Outputs> {
    return this.scoreAlone(readRows([], this.intake));
  }

  /** Reads a file of any format as `predict` reads standard input. */
  async scoreFile({ name, content, uploads, keep }: UploadedTable): Promise<Scored> {
    const log = new ListeningLog((problem) => {
      throw new UserError(problem);
    });
    const named = (text: string): string => text.replaceAll(sourceName({ path: PIPE }), () => name);
    try {
      const table = await this.run(
        { path: PIPE, stdin: Readable.from([content]), uploads },
        keep,
        log,
      );
      const warnings = log.warnings().map((one) => ({ ...one, message: named(one.message) }));
      return { table, first: 0, end: table.rowCount, warnings };
    } catch (error) {
      if (!(error instanceof UserError)) {
        throw error;
      }
      const { code, reason, hint, at } = error;
      throw new UserError({ code, message: named(reason), hint, at: { ...at, file: name } });
    }
  }

  private async runCells(parts: readonly Cells[], log: DataLog): Promise<OutputTable> {
    return this.run({ path: GIVEN_ROWS, ...joinCells(parts) }, [], log);
  }

  private async run(
    source: DataSource & { readonly uploads: Uploads },
    keep: readonly string[],
    log: DataLog,
  ): Promise<OutputTable> {
    const { model, intake } = this;
    // Predictions that are one for each given row need nothing to tell them apart.
    const withLeading = intake.rowsAreSteps || source.rows === undefined;
    const predictions = await model.predict(source, keep, log);
    return gatherOutputs(predictions, { outline: model.outline, keep, withLeading });
  }
}

function problemsWithin(
  byLine: ReadonlyMap<number | undefined, RowProblem>,
  rowsBefore: number,
  rowCount: number,
): RowProblem[] {
  const found: RowProblem[] = [];
  for (let line = rowsBefore + 1; line <= rowsBefore + rowCount; line++) {
    const problem = byLine.get(line);
    if (problem !== undefined) {
      found.push(problem);
    }
  }
  return found;
}

function errorOf(problem: RowProblem, rowsBefore: number): UserError {
  const { line } = problem.at;
  return line === undefined ? new UserError(problem) : new RowError(line - rowsBefore, problem);
}
