import { Command } from "@oclif/core/command";
import * as Flags from "@oclif/core/flags";
import type { Warning } from "../../support/errors.js";
import { renderError, renderWarning } from "../../ui/notices.js";
import type { Report } from "../../ui/report.js";
import { terminalOf } from "../../ui/terminal.js";
import type { TrainingDisplay } from "../../ui/training-display.js";
import { describeFailure, type Usage } from "./failure.js";
import { hasFlag } from "./flags.js";
import { ReadProgressView } from "./read-progress.js";
import { print, printJson } from "./streams.js";

type ViewLoader<Result> = () => Promise<{ view(result: Result): Report }>;

/**
 * Chooses between JSON, Ink and plain lines, and turns errors into exit statuses. Views and Ink
 * are loaded when first needed, because a short command spends most of its time loading code.
 */
export abstract class LatheCommand extends Command {
  static override baseFlags = {
    json: Flags.boolean({ summary: "Print one JSON document and nothing else on standard output" }),
  };

  /** Reports an error and sets the exit status. Leaves the process to end, so no output is cut. */
  static async fail(error: unknown, argv: readonly string[], usage: Usage): Promise<void> {
    const failure = describeFailure(error, usage);
    if (failure === null) {
      return;
    }
    const { status, code, message, hint, details, diagnosis, stack } = failure;
    process.exitCode = status;
    const lines = [hint, ...(details ?? []), ...stack];
    process.stderr.write(renderError(message, lines, terminalOf(process.stderr)));
    if (hasFlag(argv, "--json")) {
      // Standard output may be what failed, and the error has been told already.
      await printJson({ error: { code, message, hint, details, diagnosis } }).catch(() => {});
    }
  }

  private readonly warningsShown = new Set<string>();

  /** Give its `onRead` to a workflow. The methods here clear it before they write. */
  protected readonly reading = new ReadProgressView();

  protected get wantsJson(): boolean {
    return hasFlag(this.argv, "--json");
  }

  protected override async catch(error: unknown): Promise<void> {
    const flags = Object.keys({ ...this.ctor.flags, ...LatheCommand.baseFlags });
    // oclif warns of a command that never finished parsing.
    this.parsed = true;
    this.reading.clear();
    await LatheCommand.fail(error, this.argv, { command: `lathe ${this.id}`, flags });
  }

  /** Prints a result on standard output, after its warnings on standard error. */
  protected async present<Result extends object>(
    result: Result & { readonly warnings?: readonly Warning[] },
    loadView: ViewLoader<Result>,
  ): Promise<void> {
    this.showWarnings(result.warnings ?? []);
    if (this.wantsJson) {
      await printJson(result);
      return;
    }
    const report = (await loadView()).view(result);
    const terminal = terminalOf(process.stdout);
    if (terminal === null) {
      const { renderPlain } = await import("../../ui/plain-report.js");
      await print(renderPlain(report));
    } else {
      const { renderInk } = await import("../../ui/ink-report.js");
      await print(renderInk(report, terminal));
    }
  }

  /** Prints the warnings that have not been printed yet. */
  protected showWarnings(warnings: readonly Warning[]): void {
    this.reading.clear();
    for (const warning of warnings) {
      if (!this.warningsShown.has(warning.message)) {
        this.warningsShown.add(warning.message);
        this.showWarning(warning);
      }
    }
  }

  protected showWarning({ message }: Warning): void {
    this.reading.clear();
    process.stderr.write(renderWarning(message, terminalOf(process.stderr)));
  }

  /** Progress goes to standard error, so that stream's kind decides its form. */
  protected async openTrainingDisplay(): Promise<TrainingDisplay> {
    const terminal = terminalOf(process.stderr);
    // Ink draws no frames where CI is set.
    if (terminal === null || process.env.CI) {
      const { plainTrainingDisplay } = await import("../../ui/plain-training.js");
      return plainTrainingDisplay(process.stderr);
    }
    const { inkTrainingDisplay } = await import("../../ui/ink-training.js");
    return inkTrainingDisplay(process.stderr, terminal);
  }
}
