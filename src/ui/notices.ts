import { escapeControls } from "../support/errors.js";
import { paint } from "./paint.js";
import type { Terminal } from "./terminal.js";

export function renderWarning(message: string, terminal: Terminal | null): string {
  const label = paint([{ text: "warning:", tone: "warning" }], terminal);
  return `${label} ${escapeControls(message)}\n`;
}

/** `details` are indented under the message: the hint, then any stack trace. */
export function renderError(
  message: string,
  details: readonly string[],
  terminal: Terminal | null,
): string {
  const label = paint([{ text: "error:", tone: "bad" }], terminal);
  const lines = details.map((detail) => `  ${escapeControls(detail)}\n`);
  return `${label} ${escapeControls(message)}\n${lines.join("")}`;
}
