import type { WriteStream } from "node:tty";
import type { ReactElement } from "react";
import { itemAt } from "../support/lists.js";
import { clamp } from "../support/numbers.js";
import type { SearchState } from "../workflows/tune.js";
import { formatDuration } from "./format.js";
import { drawInPlace, type InPlace } from "./ink-in-place.js";
import { Lines } from "./ink-lines.js";
import { type Line, span, toWidth } from "./layout/line.js";
import { progressBar } from "./layout/progress-bar.js";
import { layOutTable } from "./layout/table.js";
import { toned } from "./report.js";
import { describeSearch, leaderboard, type SearchDisplay } from "./search-display.js";
import { type Terminal, terminalOf } from "./terminal.js";

// Drawing takes processor time from the trials.
const MILLISECONDS_BETWEEN_FRAMES = 250;
const WIDEST_VIEW = 120;
const LONGEST_BOARD = 12;
/** Everything but the trials, and spare rows: Ink wipes the screen for a view that fills it. */
const OTHER_ROWS = 7;

interface SearchViewProps {
  readonly state: SearchState;
  readonly seconds: number;
  readonly terminal: Terminal;
}

/** A leaderboard that redraws itself in place, and leaves nothing behind. */
export function inkSearchDisplay(stream: WriteStream, terminal: Terminal): SearchDisplay {
  let running: { readonly ink: InPlace; readonly timer: NodeJS.Timeout } | undefined;
  let latest: SearchState;
  return {
    update(_trial, state): void {
      latest = state;
      if (running !== undefined) {
        return;
      }
      const started = performance.now();
      const view = (): ReactElement => (
        <SearchView
          state={latest}
          seconds={(performance.now() - started) / 1000}
          terminal={terminalOf(stream) ?? terminal}
        />
      );
      const ink = drawInPlace(stream, view());
      running = {
        ink,
        timer: setInterval(() => ink.redraw(view()), MILLISECONDS_BETWEEN_FRAMES),
      };
    },
    stop(): void {
      clearInterval(running?.timer);
      running?.ink.erase();
      running = undefined;
    },
  };
}

function SearchView({ state, seconds, terminal }: SearchViewProps): ReactElement {
  const width = Math.min(terminal.columns - 1, WIDEST_VIEW);
  const length = clamp(terminal.rows - OTHER_ROWS, 1, LONGEST_BOARD);
  const title = `Tuning: ${describeSearch(state)}, ${formatDuration(seconds)}`;
  const lines: Line[] = [
    [toWidth(span(toned("title", title)), width)],
    progressBar(state.progress, width),
    [],
    ...layOutTable(itemAt(leaderboard(state, { length, width }), 0), { width, graphics: true }),
  ];
  return <Lines lines={lines} terminal={terminal} />;
}
