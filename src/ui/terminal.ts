import type { WriteStream } from "node:tty";

/** What the terminal behind a stream can show. */
export interface Terminal {
  readonly columns: number;
  readonly rows: number;
  /** Bits of colour: 1 for none, 4, 8 or 24. */
  readonly colourDepth: number;
}

/** Null when the stream is a pipe, a file or a terminal that knows no escape codes. */
export function terminalOf(stream: WriteStream): Terminal | null {
  if (!stream.isTTY || process.env.TERM === "dumb") {
    return null;
  }
  // Node would take an empty NO_COLOR as set, and would let FORCE_COLOR win over it.
  const { NO_COLOR, ...environment } = process.env;
  return {
    // A terminal that was never given a size reports zero.
    columns: stream.columns || 80,
    rows: stream.rows || 24,
    colourDepth: NO_COLOR ? 1 : stream.getColorDepth(environment),
  };
}
