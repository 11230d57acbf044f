import type { ReadProgress } from "../data/progress.js";
import { escapeControls } from "../support/errors.js";
import { clamp } from "../support/numbers.js";
import { countOf, formatBytes, formatCount, formatDuration } from "./format.js";
import { progressBar } from "./layout/progress-bar.js";
import { paint } from "./paint.js";
import type { Terminal } from "./terminal.js";

const SECONDS_BETWEEN_FRAMES = 0.1;
const SECONDS_BETWEEN_LINES = 10;
const WIDEST_BAR = 30;
const NARROWEST_BAR = 10;
const CLEAR_LINE = "\r\u001b[K";

/** Shows how far the reading of data has come. */
export interface ReadDisplay {
  /** `seconds` counts from the start of the command's work. */
  update(progress: ReadProgress, seconds: number): void;
  /** Makes room for other output. The next update draws again. */
  clear(): void;
}

/** A bar that is drawn over itself in a terminal, and elsewhere a line now and then. */
export function readDisplay(
  stream: { write(text: string): unknown },
  terminal: Terminal | null,
): ReadDisplay {
  const interval = terminal === null ? SECONDS_BETWEEN_LINES : SECONDS_BETWEEN_FRAMES;
  let shownAt = 0;
  let isDrawn = false;
  return {
    update(progress, seconds): void {
      if (seconds - shownAt < interval) {
        return;
      }
      shownAt = seconds;
      isDrawn = terminal !== null;
      stream.write(terminal === null ? plainLine(progress) : frame(progress, terminal));
    },
    clear(): void {
      if (isDrawn) {
        stream.write(CLEAR_LINE);
        isDrawn = false;
      }
    },
  };
}

function shareOf({ bytes, totalBytes, rows, totalRows }: ReadProgress): number | null {
  if (totalRows) {
    return Math.min(1, rows / totalRows);
  }
  return totalBytes && bytes > 0 ? Math.min(1, bytes / totalBytes) : null;
}

function describeFigures(progress: ReadProgress): string {
  const { pass, bytes, totalBytes, rows, seconds } = progress;
  const share = shareOf(progress);
  const parts = pass > 1 ? [`pass ${pass}`] : [];
  if (bytes > 0) {
    const total = totalBytes === null ? "" : ` of ${formatBytes(totalBytes)}`;
    parts.push(formatBytes(bytes) + total);
  }
  if (!progress.isDownload) {
    parts.push(countOf(rows, "row"));
  }
  if (seconds > 0) {
    parts.push(
      bytes > 0 ? `${formatBytes(bytes / seconds)}/s` : `${formatCount(rows / seconds)}/s`,
    );
  }
  if (share !== null && share > 0 && share < 1) {
    parts.push(`${formatDuration((seconds * (1 - share)) / share)} left`);
  }
  return parts.join(", ");
}

function plainLine(progress: ReadProgress): string {
  const verb = progress.isDownload ? "Downloading" : "Reading";
  return `${verb} ${escapeControls(progress.source)}: ${describeFigures(progress)}\n`;
}

function frame(progress: ReadProgress, terminal: Terminal): string {
  // A line that wrapped could not be drawn over.
  const room = terminal.columns - 1;
  const share = shareOf(progress);
  const figures = describeFigures(progress);
  if (share === null || room < NARROWEST_BAR + 2) {
    return CLEAR_LINE + figures.slice(0, room);
  }
  const width = clamp(room - figures.length - 2, NARROWEST_BAR, WIDEST_BAR);
  const text = `  ${figures}`.slice(0, room - width);
  return CLEAR_LINE + paint([...progressBar(share, width), { text }], terminal);
}
