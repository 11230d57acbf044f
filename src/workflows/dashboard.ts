import { runsFolder } from "../runs/folder.js";
import { readRuns } from "../runs/reader.js";
import { dashboardApp } from "../serve/dashboard.js";
import { type Listening, listen } from "../serve/http.js";
import { UserError } from "../support/errors.js";

const USUAL_PORT = 7070;

export interface DashboardRequest {
  /** The folder of the records. Defaults to LATHE_RUNS, else to `.lathe/runs`. */
  readonly runs?: string;
  readonly host?: string;
  /** When left out: the usual port, or any free one if that is taken. */
  readonly port?: number;
}

export async function openDashboard({ runs, host, port }: DashboardRequest): Promise<Listening> {
  const folder = runsFolder(runs);
  // A folder that cannot be read is better refused here than reported on the page.
  await readRuns(folder);
  const start = async (chosen: number): Promise<Listening> =>
    listen(await dashboardApp(folder, host), { host, port: chosen });
  try {
    return await start(port ?? USUAL_PORT);
  } catch (error) {
    if (port === undefined && error instanceof UserError) {
      return start(0);
    }
    throw error;
  }
}
