import type { WriteStream } from "node:tty";
import { Box, type Instance, render } from "ink";
import type { ReactElement } from "react";
import type { TrainingProgress } from "../training/progress.js";
import type { ExperimentSummary } from "../workflows/types.js";
import { formatNumber } from "./format.js";
import { Lines } from "./ink-lines.js";
import { drawCurve } from "./layout/curve.js";
import { type Line, span, toWidth } from "./layout/line.js";
import { progressBar } from "./layout/progress-bar.js";
import { toned } from "./report.js";
import { type Terminal, terminalOf } from "./terminal.js";
import {
  describeEpoch,
  describePace,
  describeStart,
  lossSeries,
  type TrainingDisplay,
} from "./training-display.js";

// Drawing takes processor time from the engine.
const SECONDS_BETWEEN_FRAMES = 0.2;
const WIDEST_VIEW = 120;
const TALLEST_CURVE = 10;
/** Everything but the plot, and a spare row: Ink wipes the screen for a view that fills it. */
const OTHER_ROWS = 8;

interface TrainingViewProps {
  readonly summary: ExperimentSummary;
  readonly progress?: TrainingProgress;
  readonly terminal: Terminal;
}

/** A view that redraws itself in place, and leaves nothing behind. */
export function inkTrainingDisplay(stream: WriteStream, terminal: Terminal): TrainingDisplay {
  let running: { readonly ink: Instance; readonly summary: ExperimentSummary } | undefined;
  let lastFrameAt = Number.NEGATIVE_INFINITY;
  return {
    start(summary): void {
      const view = <TrainingView summary={summary} terminal={terminal} />;
      const ink = render(view, { stdout: stream, patchConsole: false, exitOnCtrlC: false });
      running = { ink, summary };
      lastFrameAt = Number.NEGATIVE_INFINITY;
    },
    update(progress): void {
      if (running === undefined || progress.seconds - lastFrameAt < SECONDS_BETWEEN_FRAMES) {
        return;
      }
      lastFrameAt = progress.seconds;
      const resized = terminalOf(stream) ?? terminal;
      running.ink.rerender(
        <TrainingView summary={running.summary} progress={progress} terminal={resized} />,
      );
    },
    stop(): void {
      // Ink draws a last frame as it unmounts, so that frame is made empty.
      running?.ink.rerender(null);
      running?.ink.clear();
      running?.ink.unmount();
      running = undefined;
    },
  };
}

function TrainingView({ summary, progress, terminal }: TrainingViewProps): ReactElement {
  const width = Math.min(terminal.columns - 1, WIDEST_VIEW);
  const height = Math.min(terminal.rows - OTHER_ROWS, TALLEST_CURVE);
  const history = progress?.history ?? [];
  const status: Line[] = [[toWidth(span(toned("title", describeStart(summary))), width)]];
  if (progress !== undefined) {
    const figures = `${describeEpoch(progress)}, loss ${formatNumber(progress.loss)}`;
    status.push(progressBar(progress.step / progress.steps, width));
    status.push([toWidth(span(`${figures}, ${describePace(progress)}`), width)]);
  }
  return (
    <Box flexDirection="column" rowGap={1}>
      <Lines lines={status} terminal={terminal} />
      {history.length >= 2 && height >= 2 && (
        <Lines lines={drawCurve(lossSeries(history), { width, height })} terminal={terminal} />
      )}
    </Box>
  );
}
