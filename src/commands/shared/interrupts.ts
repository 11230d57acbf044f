import { constants } from "node:os";
import { LatheError } from "../../support/errors.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Shells report a process that a signal ended as this plus the signal's number. */
const SIGNAL_STATUS_BASE = 128;

class Interrupted extends LatheError {
  override readonly exitStatus: number;

  constructor(
    readonly signal: (typeof SIGNALS)[number],
    hint = "No file was written or replaced.",
  ) {
    super({
      code: "interrupted",
      message: `interrupted by ${signal}`,
      hint,
    });
    this.exitStatus = SIGNAL_STATUS_BASE + constants.signals[signal];
  }
}

/** Runs work that the first signal asks to stop and tidy up. A second one ends the process. */
export async function interruptible<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
  /** Says what the work left behind, if anything. */
  hint?: () => string | undefined,
): Promise<Result> {
  const controller = new AbortController();
  const stopListening = (): void => {
    for (const name of SIGNALS) {
      process.off(name, onSignal);
    }
  };
  const onSignal = (name: (typeof SIGNALS)[number]): void => {
    if (controller.signal.aborted) {
      stopListening();
      process.kill(process.pid, name);
    } else {
      controller.abort(new Interrupted(name));
    }
  };
  for (const name of SIGNALS) {
    process.on(name, onSignal);
  }

  try {
    return await work(controller.signal);
  } catch (error) {
    // Ctrl-C also ends whatever feeds a pipe, and the cut input is not the user's fault.
    const { reason } = controller.signal;
    throw reason instanceof Interrupted ? new Interrupted(reason.signal, hint?.()) : error;
  } finally {
    stopListening();
  }
}

/** Waits for the first signal, for a command whose normal end that is. */
export function untilInterrupted(): Promise<void> {
  return interruptible(
    (signal) => new Promise((resolve) => signal.addEventListener("abort", () => resolve())),
  );
}
