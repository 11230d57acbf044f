import { Box, renderToString } from "ink";
import type { ReactElement } from "react";
import { Lines } from "./ink-lines.js";
import { layOutBlocks } from "./layout/blocks.js";
import { largest, lineWidth, span, wrap } from "./layout/line.js";
import { type Report, type Section, toned } from "./report.js";
import type { Terminal } from "./terminal.js";

/** A panel's border and padding, left and right together. */
const FRAME_WIDTH = 4;
const WIDEST_REPORT = 160;

interface SectionProps {
  readonly section: Section;
  readonly terminal: Terminal;
}

/** A report as panels, side by side where the terminal has room. */
export function renderInk(report: Report, screen: Terminal): string {
  const terminal = { ...screen, columns: Math.min(screen.columns, WIDEST_REPORT) };
  const view = (
    <Box flexWrap="wrap" width={terminal.columns}>
      {report.map((section, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: drawn once, so nothing is ever reordered
        <SectionView key={index} section={section} terminal={terminal} />
      ))}
    </Box>
  );
  return `${renderToString(view, { columns: terminal.columns })}\n`;
}

function SectionView({ section: { title, blocks }, terminal }: SectionProps): ReactElement {
  if (title === undefined) {
    const lines = layOutBlocks(blocks, { width: terminal.columns, graphics: true });
    return (
      <Box width={terminal.columns}>
        <Lines lines={lines} terminal={terminal} />
      </Box>
    );
  }
  const width = terminal.columns - FRAME_WIDTH;
  const heading = wrap(span(toned("title", title)), width).map((part) => [part]);
  const lines = [...heading, ...layOutBlocks(blocks, { width, graphics: true })];
  return (
    <Box
      borderStyle="round"
      borderDimColor={terminal.colourDepth > 1}
      paddingX={1}
      flexGrow={1}
      width={Math.min(width, largest(lines.map(lineWidth))) + FRAME_WIDTH}
    >
      <Lines lines={lines} terminal={terminal} />
    </Box>
  );
}
