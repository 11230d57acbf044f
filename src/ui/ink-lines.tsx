import { Text } from "ink";
import type { ReactElement } from "react";
import type { Line } from "./layout/line.js";
import { paint } from "./paint.js";
import type { Terminal } from "./terminal.js";

interface LinesProps {
  readonly lines: readonly Line[];
  readonly terminal: Terminal;
}

export function Lines({ lines, terminal }: LinesProps): ReactElement {
  return <Text>{lines.map((line) => paint(line, terminal)).join("\n")}</Text>;
}
