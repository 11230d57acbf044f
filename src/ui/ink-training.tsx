import type { WriteStream } from "node:tty";
import { Box } from "ink";
import type { ReactElement } from "react";
import type { TrainingProgress } from "../training/progress.js";
import type { ExperimentSummary } from "../workflows/types.js";
import { drawInPlace, type InPlace } from "./ink-in-place.js";
import { Lines } from "./ink-lines.js";
import { drawCurve } from "./layout/curve.js";
import { type Line, span, toWidth } from "./layout/line.js";
import { progressBar } from "./layout/progress-bar.js";
import { returnCurve } from "./play-display.js";
import { type CurveBlock, toned } from "./report.js";
import { type Terminal, terminalOf } from "./terminal.js";
import {
  describePace,
  describeStart,
  describeState,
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
  let running: { readonly ink: InPlace; readonly summary: ExperimentSummary } | undefined;
  let lastFrameAt = Number.NEGATIVE_INFINITY;
  return {
    start(summary): void {
      const view = <TrainingView summary={summary} terminal={terminal} />;
      const ink = drawInPlace(stream, view);
      running = { ink, summary };
      lastFrameAt = Number.NEGATIVE_INFINITY;
    },
    update(progress): void {
      if (running === undefined || progress.seconds - lastFrameAt < SECONDS_BETWEEN_FRAMES) {
        return;
      }
      lastFrameAt = progress.seconds;
      const resized = terminalOf(stream) ?? terminal;
      running.ink.redraw(
        <TrainingView summary={running.summary} progress={progress} terminal={resized} />,
      );
    },
    stop(): void {
      running?.ink.erase();
      running = undefined;
    },
  };
}

function TrainingView({ summary, progress, terminal }: TrainingViewProps): ReactElement {
  const width = Math.min(terminal.columns - 1, WIDEST_VIEW);
  const height = Math.min(terminal.rows - OTHER_ROWS - (summary.play ? 1 : 0), TALLEST_CURVE);
  const curve: CurveBlock = progress?.play
    ? returnCurve(progress.play.checks)
    : { kind: "curve", series: lossSeries(progress?.history ?? []) };
  const hasCurve = height >= 2 && curve.series.some(({ values }) => values.length >= 2);
  const status: Line[] = [[toWidth(span(toned("title", describeStart(summary))), width)]];
  if (progress !== undefined) {
    const parts = [describeState(progress), describePace(progress)];
    status.push(progressBar(progress.step / progress.steps, width));
    // An agent's figures fill a line of their own.
    for (const line of progress.play ? parts : [parts.join(", ")]) {
      status.push([toWidth(span(line), width)]);
    }
  }
  return (
    <Box flexDirection="column" rowGap={1}>
      <Lines lines={status} terminal={terminal} />
      {hasCurve && <Lines lines={drawCurve(curve, { width, height })} terminal={terminal} />}
    </Box>
  );
}
