import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { escapeControls, UserError, type Warning } from "../support/errors.js";
import { fileError } from "../support/files.js";
import { tryParseJson } from "../support/json.js";
import { processExists } from "../support/process-exists.js";
import { runIds } from "./folder.js";
import {
  EVENTS_FILE,
  RUN_FORMAT,
  type RunEvent,
  type RunSummary,
  runEvent,
  runSummary,
  SUMMARY_FILE,
} from "./format.js";

/** A writer renews its summary twice a second, unless its process is busy or suspended. */
const LONGEST_SILENCE_MILLISECONDS = 5 * 60_000;

export interface RunList {
  /** The newest first. */
  readonly runs: readonly RunSummary[];
  /** One for each run that cannot be read. */
  readonly warnings: readonly Warning[];
}

export interface EventPage {
  readonly events: readonly RunEvent[];
  /** The byte from which to read the events that come later. */
  readonly next: number;
  readonly damagedLines: number;
}

export async function readRuns(folder: string): Promise<RunList> {
  const runs: RunSummary[] = [];
  const warnings: Warning[] = [];
  for (const id of existingIds(folder).reverse()) {
    try {
      runs.push(await readSummary(folder, id));
    } catch (error) {
      if (!(error instanceof UserError)) {
        throw error;
      }
      // A run that is just starting has a folder and no summary yet.
      if (error.code !== "unknown-run") {
        const message = `run ${id} is left out: ${escapeControls(error.message)}`;
        warnings.push({ code: error.code, message });
      }
    }
  }
  return { runs, warnings };
}

export async function readSummary(folder: string, id: number): Promise<RunSummary> {
  const file = join(folder, String(id), SUMMARY_FILE);
  const text = await readFile(file, "utf8").catch((error: unknown) => {
    throw isAbsent(error) ? unknownRun(folder, String(id)) : fileError(error, file, "read");
  });
  const stored = tryParseJson(text);
  const format = Number((stored as { format?: unknown } | null | undefined)?.format);
  if (format > RUN_FORMAT) {
    throw new UserError({
      code: "newer-run",
      at: { file },
      message: `it has format ${format}, and this Lathe reads format ${RUN_FORMAT}`,
      hint: "Upgrade Lathe.",
    });
  }
  const { data: summary } = runSummary.safeParse(stored);
  if (summary === undefined) {
    throw new UserError({
      code: "damaged-run",
      at: { file },
      message: "it is damaged",
      hint: "Delete this run's folder.",
    });
  }
  const wasKilled = summary.status === "running" && !isAlive(summary);
  return { ...summary, id, status: wasKilled ? "killed" : summary.status };
}

/** Leaves a last line that is not whole yet for the next call. */
export async function readEvents(folder: string, id: number, from = 0): Promise<EventPage> {
  const file = join(folder, String(id), EVENTS_FILE);
  const bytes = await buffer(createReadStream(file, { start: from })).catch((error: unknown) => {
    if (isAbsent(error)) {
      return Buffer.alloc(0);
    }
    throw fileError(error, file, "read");
  });
  const end = bytes.lastIndexOf("\n") + 1;
  const lines = bytes.toString("utf8", 0, end).split("\n").slice(0, -1);
  const events = lines.flatMap((line) => runEvent.safeParse(tryParseJson(line)).data ?? []);
  return { events, next: from + end, damagedLines: lines.length - events.length };
}

export function unknownRun(folder: string, name: string): UserError {
  return new UserError({
    code: "unknown-run",
    at: { file: folder },
    message: `there is no run ${escapeControls(name)}`,
    hint: "Name a run by its number in `lathe runs`, or as `last`.",
  });
}

function existingIds(folder: string): number[] {
  try {
    return runIds(folder);
  } catch (error) {
    if (isAbsent(error)) {
      return [];
    }
    throw fileError(error, folder, "read");
  }
}

/** Silence covers another machine's process, and a number that a new process has taken. */
function isAlive({ updatedAt, process: writer }: RunSummary): boolean {
  if (Date.now() - Date.parse(updatedAt) > LONGEST_SILENCE_MILLISECONDS) {
    return false;
  }
  return writer.host !== hostname() || processExists(writer.pid);
}

function isAbsent(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "ENOENT";
}
