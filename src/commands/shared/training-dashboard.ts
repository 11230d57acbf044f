import { UserError } from "../../support/errors.js";
import { untilInterrupted } from "./interrupts.js";

/** Serves the dashboard during the work. At a terminal it stays up afterwards, to be looked at. */
export async function withDashboard(
  { runs, port }: { readonly runs: string | undefined; readonly port: number | undefined },
  work: () => Promise<void>,
): Promise<void> {
  if (runs === undefined) {
    throw new UserError({
      code: "bad-usage",
      message: "--ui shows the run's record, and recording is off",
      hint: "Give --runs a folder, or leave out --ui.",
    });
  }
  const { openDashboard } = await import("../../workflows/dashboard.js");
  const { url, close } = await openDashboard({ runs, port });
  try {
    process.stderr.write(`Dashboard: ${url}\n`);
    await work();
    if (process.stdout.isTTY && process.stderr.isTTY && !process.env.CI) {
      process.stderr.write(`The dashboard stays at ${url} until you press Ctrl-C.\n`);
      await untilInterrupted();
    }
  } finally {
    await close();
  }
}
