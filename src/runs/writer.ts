import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { escapeControls, LatheError, type Warning } from "../support/errors.js";
import { fileError } from "../support/files.js";
import { claimRunId } from "./folder.js";
import {
  EVENTS_FILE,
  type Moment,
  RUN_FORMAT,
  type RunEvent,
  type RunSummary,
  SUMMARY_FILE,
  type Trial,
} from "./format.js";

const FLUSH_MILLISECONDS = 500;

type OwnKeys = "format" | "id" | "status" | "startedAt" | "updatedAt" | "process";
export type RunFacts = Omit<RunSummary, OwnKeys>;

/**
 * Records one run, and ends with `finish` or `fail`. No method throws for the disk's sake: the
 * first failure ends the recording, and stands in `warnings`.
 *
 * A search opens one with `kind: "search"` and its `objective`, and calls `trial` whenever a trial
 * starts or changes.
 */
export class RunWriter {
  readonly warnings: Warning[] = [];
  private summary: RunSummary;
  private pending: RunEvent[] = [];
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly folder: string,
    facts: RunFacts,
  ) {
    const now = new Date().toISOString();
    this.summary = {
      format: RUN_FORMAT,
      id: 0,
      status: "running",
      startedAt: now,
      updatedAt: now,
      process: { host: hostname(), pid: process.pid },
      ...facts,
    };
    this.timer = setInterval(() => this.flush(), FLUSH_MILLISECONDS).unref();
    this.attempt(() => {
      this.summary.id = claimRunId(folder);
    });
    this.flush();
  }

  /** Null if the run could not be recorded at all. */
  get id(): number | null {
    return this.summary.id === 0 ? null : this.summary.id;
  }

  update(facts: Partial<RunFacts>): void {
    this.summary = { ...this.summary, ...facts };
  }

  add(event: RunEvent): void {
    if (this.warnings.length === 0) {
      this.pending.push(event);
    }
  }

  /** Adds a point to each named series, unless its value is undefined or not finite. */
  values(moment: Moment, named: Readonly<Record<string, number | null | undefined>>): void {
    const finite = Object.entries(named).filter((entry): entry is [string, number] =>
      Number.isFinite(entry[1]),
    );
    this.add({ type: "values", ...moment, values: Object.fromEntries(finite) });
  }

  trial(trial: Trial): void {
    this.add({ type: "trial", ...trial });
  }

  finish(facts: Partial<RunFacts> = {}): void {
    this.end("finished", facts);
  }

  fail(cause: unknown, signal?: AbortSignal): void {
    if (signal?.aborted) {
      this.end("interrupted", {});
      return;
    }
    const { code, message, hint } =
      cause instanceof LatheError ? cause : { code: "bug", message: String(cause), hint: "" };
    this.end("failed", { error: { code, message, hint } });
  }

  /** Also tells readers that the run is alive. */
  flush(): void {
    const lines = this.pending.map((event) => `${JSON.stringify(event)}\n`);
    this.pending = [];
    this.summary.updatedAt = new Date().toISOString();
    this.attempt(() => {
      const own = join(this.folder, String(this.summary.id));
      appendFileSync(join(own, EVENTS_FILE), lines.join(""));
      // Not synced: waiting for the disk would slow training, and readers survive a lost file.
      const temporary = join(own, `${SUMMARY_FILE}.tmp`);
      writeFileSync(temporary, `${JSON.stringify(this.summary, null, 2)}\n`);
      renameSync(temporary, join(own, SUMMARY_FILE));
    });
  }

  private end(status: RunSummary["status"], facts: Partial<RunFacts>): void {
    clearInterval(this.timer);
    this.summary = { ...this.summary, ...facts, status };
    this.flush();
  }

  private attempt(write: () => void): void {
    if (this.warnings.length > 0) {
      return;
    }
    try {
      write();
    } catch (cause) {
      const error = fileError(cause, this.folder, "write");
      if (!(error instanceof LatheError)) {
        throw error;
      }
      const what = this.id === null ? "this run" : "the rest of this run";
      const cure = "Give --runs another folder, or off.";
      const message = `${what} is not recorded: ${escapeControls(error.message)}. ${cure}`;
      this.warnings.push({ code: "run-not-recorded", message });
    }
  }
}
