import { escapeControls } from "../support/errors.js";
import { layOutBlocks } from "./layout/blocks.js";
import type { Canvas } from "./layout/line.js";
import { paint } from "./paint.js";
import type { Report, Section } from "./report.js";

const CANVAS: Canvas = { width: Number.POSITIVE_INFINITY, graphics: false };

/** A report as lines with no escape codes, in which nothing is wrapped or shortened. */
export function renderPlain(report: Report): string {
  return `${report.map(renderSection).join("\n\n")}\n`;
}

function renderSection({ title, blocks }: Section): string {
  const indent = title === undefined ? "" : "  ";
  const lines = layOutBlocks(blocks, CANVAS).map((line) => (indent + paint(line, null)).trimEnd());
  return (title === undefined ? lines : [escapeControls(title), ...lines]).join("\n");
}
