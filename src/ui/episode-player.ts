import { setTimeout } from "node:timers/promises";
import type { EpisodeFrame } from "../workflows/types.js";
import { frameLines } from "./episode-frames.js";
import type { Terminal } from "./terminal.js";

/** A short episode can be followed step by step, and a long one does not take minutes. */
const PACE = { slowSteps: 20, slowMilliseconds: 150, fastMilliseconds: 25 };
const [NO_WRAPPING, WRAPPING] = ["\u001b[?7l", "\u001b[?7h"];
const CLEAR_BELOW = "\u001b[J";

/** On a terminal each frame takes the place of the last. Elsewhere they follow one another. */
export function episodePlayer(
  write: (text: string) => Promise<void> | void,
  terminal: Terminal | null,
): (frame: EpisodeFrame) => Promise<void> {
  let linesShown = 0;
  return async (frame) => {
    const lines = frameLines(frame, terminal);
    if (terminal === null) {
      await write(`${lines.join("\n")}\n\n`);
      return;
    }
    // The cursor cannot return to a line that has wrapped or scrolled away.
    const fitting = lines.slice(0, Math.max(1, terminal.rows - 1));
    const back = linesShown === 0 ? "" : `\u001b[${linesShown}A`;
    await write(`${back}${CLEAR_BELOW}${NO_WRAPPING}${fitting.join("\n")}\n${WRAPPING}`);
    linesShown = fitting.length;
    await setTimeout(frame.step < PACE.slowSteps ? PACE.slowMilliseconds : PACE.fastMilliseconds);
  };
}
