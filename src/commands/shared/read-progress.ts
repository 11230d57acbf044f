import type { ReadProgress } from "../../data/progress.js";
import type { ReadDisplay } from "../../ui/read-display.js";
import { terminalOf } from "../../ui/terminal.js";

/** Work that is over sooner shows nothing, and so loads no display. */
const QUIET_SECONDS = 0.5;

/** Shows a workflow's `onRead` reports on standard error. */
export class ReadProgressView {
  #firstReportAt: number | undefined;
  #loading: Promise<void> | undefined;
  #display: ReadDisplay | undefined;

  readonly onRead = (progress: ReadProgress): void => {
    // `performance` would load a dozen of Node's modules.
    const now = process.uptime();
    this.#firstReportAt ??= now;
    const seconds = now - this.#firstReportAt;
    if (seconds >= QUIET_SECONDS) {
      this.#loading ??= this.#load();
      this.#display?.update(progress, seconds);
    }
  };

  /** Call it before anything else is written. */
  clear(): void {
    this.#display?.clear();
  }

  async #load(): Promise<void> {
    const { readDisplay } = await import("../../ui/read-display.js");
    this.#display = readDisplay(process.stderr, process.env.CI ? null : terminalOf(process.stderr));
  }
}
