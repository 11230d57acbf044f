import type { Writable } from "node:stream";
import { escapeControls } from "../support/errors.js";
import { formatNumber } from "./format.js";
import {
  describePace,
  describeStart,
  describeState,
  type TrainingDisplay,
} from "./training-display.js";

const SECONDS_BETWEEN_LINES = 2;

/** Writes a line every few seconds, so that a log shows life and stays short. */
export function plainTrainingDisplay(stream: Writable): TrainingDisplay {
  let lastLineAt = 0;
  return {
    start(summary): void {
      lastLineAt = 0;
      stream.write(`${escapeControls(describeStart(summary))}\n`);
    },
    update(progress): void {
      if (progress.seconds - lastLineAt < SECONDS_BETWEEN_LINES) {
        return;
      }
      lastLineAt = progress.seconds;
      const parts = [describeState(progress)];
      const validationLoss = progress.history.at(-1)?.validationLoss;
      if (validationLoss !== undefined) {
        parts.push(`validation loss ${formatNumber(validationLoss)}`);
      }
      stream.write(`${[...parts, describePace(progress)].join(", ")}\n`);
    },
    stop(): void {},
  };
}
