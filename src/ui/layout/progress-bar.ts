import type { Line } from "./line.js";

const PERCENT_WIDTH = 5;

/** A bar and its percentage, `width` wide in all. */
export function progressBar(share: number, width: number): Line {
  const length = Math.max(0, width - PERCENT_WIDTH);
  const filled = Math.round(share * length);
  return [
    { text: "█".repeat(filled), tone: "primary" },
    { text: "░".repeat(length - filled), tone: "muted" },
    { text: `${Math.floor(share * 100)}%`.padStart(PERCENT_WIDTH) },
  ];
}
