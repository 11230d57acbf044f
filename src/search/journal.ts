// Remembers the outcome of each job. A resumed search takes the same course, and so finds them here.

import { existsSync } from "node:fs";
import * as z from "zod";
import { describeDifference, differences } from "../config/differences.js";
import { escapeControls, UserError, type Warning } from "../support/errors.js";
import { readUserFile, writeFileAtomically } from "../support/files.js";
import { sha256 } from "../support/sha256.js";
import { refuseNewerVersion } from "../support/versions.js";
import { type TrialOutcome, trialOutcome } from "./trial-runner.js";

const JOURNAL_FORMAT = 1;

const storedJournal = z.object({
  format: z.literal(JOURNAL_FORMAT),
  dataFingerprint: z.string(),
  config: z.record(z.string(), z.unknown()),
  outcomes: z.record(z.string(), trialOutcome),
});

/** All that an outcome depends on, besides its job. */
export type SearchIdentity = Pick<z.output<typeof storedJournal>, "dataFingerprint" | "config">;

export class Journal {
  readonly warnings: Warning[] = [];
  private outcomes: Record<string, TrialOutcome> = {};
  private lastSave = Promise.resolve();

  constructor(
    readonly file: string,
    private readonly identity: SearchIdentity,
  ) {}

  /** Takes over the outcomes in the file. Refuses those of other data or another config. */
  async resume(): Promise<void> {
    if (!existsSync(this.file)) {
      const message = `there is no ${escapeControls(this.file)}, so the search starts afresh`;
      this.warnings.push({ code: "no-checkpoint", message });
      return;
    }
    const saved = this.parse(await readUserFile(this.file));
    if (saved.dataFingerprint !== this.identity.dataFingerprint) {
      throw this.refusal("the data has changed since this search began", "Use the same data");
    }
    const [change] = differences(saved.config, JSON.parse(JSON.stringify(this.identity.config)));
    if (change !== undefined) {
      throw this.refusal(
        `the config has changed: ${describeDifference(change)}`,
        "Undo the change",
      );
    }
    this.outcomes = saved.outcomes;
  }

  find(job: unknown): TrialOutcome | undefined {
    return this.outcomes[keyOf(job)];
  }

  /** Resolves once the outcome is on disk. A full disk must not cost the search, and only warns. */
  add(job: unknown, outcome: TrialOutcome): Promise<void> {
    this.outcomes[keyOf(job)] = outcome;
    this.lastSave = this.lastSave.then(() => this.save());
    return this.lastSave;
  }

  private async save(): Promise<void> {
    const stored = { format: JOURNAL_FORMAT, ...this.identity, outcomes: this.outcomes };
    try {
      await writeFileAtomically(this.file, `${JSON.stringify(stored)}\n`);
    } catch (error) {
      if (!(error instanceof UserError)) {
        throw error;
      }
      const message = `some trials were not saved for --resume: ${escapeControls(error.message)}`;
      if (!this.warnings.some((warning) => warning.message === message)) {
        this.warnings.push({ code: "checkpoint-not-saved", message });
      }
    }
  }

  private parse(bytes: Buffer): z.output<typeof storedJournal> {
    const json = this.orDamaged(() => JSON.parse(bytes.toString()));
    const part = { name: "the journal", code: "checkpoint-version", file: this.file };
    refuseNewerVersion(json?.format, JOURNAL_FORMAT, part);
    return this.orDamaged(() => storedJournal.parse(json));
  }

  private orDamaged<Value>(read: () => Value): Value {
    try {
      return read();
    } catch (cause) {
      throw new UserError({
        code: "damaged-checkpoint",
        at: { file: this.file },
        message: "cannot resume: this file is damaged",
        hint: "Restore it from a copy, or leave out --resume to start afresh.",
        cause,
      });
    }
  }

  private refusal(change: string, cure: string): UserError {
    return new UserError({
      code: "checkpoint-mismatch",
      at: { file: this.file },
      message: `cannot resume: ${change}`,
      hint: `${cure}, or leave out --resume to start afresh.`,
    });
  }
}

function keyOf(job: unknown): string {
  return sha256(JSON.stringify(job));
}
