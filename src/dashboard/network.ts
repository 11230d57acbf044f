import { countOf } from "../reports/numbers.js";
import type { NetworkNode } from "../runs/format.js";
import { element, shape } from "./dom.js";

const BOX = { width: 176, height: 48 };
const GAP = { across: 16, down: 22 };
/** Room at the right for the edges that pass rows by. */
const DETOUR = 36;

interface Place {
  readonly row: number;
  readonly left: number;
  readonly top: number;
}

/** From the inputs down. Each layer is a button. */
export function drawNetwork(
  nodes: readonly NetworkNode[],
  chosen: string,
  onChoose: (layer: string) => void,
): HTMLElement {
  const rows = rowsOf(nodes);
  const pitch = { across: BOX.width + GAP.across, down: BOX.height + GAP.down };
  const inner = Math.max(...rows.map((row) => row.length)) * pitch.across - GAP.across;
  const places = new Map<string, Place>();
  for (const [row, members] of rows.entries()) {
    const margin = (inner - members.length * pitch.across + GAP.across) / 2;
    for (const [column, { name }] of members.entries()) {
      places.set(name, { row, left: margin + column * pitch.across, top: row * pitch.down });
    }
  }
  const edges = nodes.flatMap(({ name, inputs }) =>
    inputs.flatMap((input) => {
      const [from, to] = [places.get(input), places.get(name)];
      return from && to ? [{ from, to }] : [];
    }),
  );
  const hasDetours = edges.some(({ from, to }) => to.row - from.row > 1);
  const width = inner + (hasDetours ? DETOUR : 0);
  const height = rows.length * pitch.down - GAP.down;
  const paths = edges.map(({ from, to }) => shape("path", { d: edgePath(from, to, width) }));

  const boxes = nodes.map((node) => {
    const { left = 0, top = 0 } = places.get(node.name) ?? {};
    const box = boxOf(node, node.name === chosen);
    box.style.cssText = `left:${left}px;top:${top}px;width:${BOX.width}px;height:${BOX.height}px`;
    box.onclick = () => onChoose(node.name);
    return box;
  });
  const style = `width:${width}px;height:${height}px`;
  const lines = shape("svg", { width, height }, ...paths);
  return element("div", { class: "network", style }, lines, ...boxes);
}

/** A node lies below all that it reads. The nodes come in an order that allows it. */
function rowsOf(nodes: readonly NetworkNode[]): NetworkNode[][] {
  const depths = new Map<string, number>();
  const rows: NetworkNode[][] = [];
  for (const node of nodes) {
    const depth = 1 + Math.max(-1, ...node.inputs.map((input) => depths.get(input) ?? -1));
    depths.set(node.name, depth);
    rows[depth] = [...(rows[depth] ?? []), node];
  }
  return rows;
}

function edgePath(from: Place, to: Place, width: number): string {
  const start = `${from.left + BOX.width / 2},${from.top + BOX.height}`;
  const end = `${to.left + BOX.width / 2},${to.top}`;
  const [below, above] = [from.top + BOX.height + GAP.down / 2, to.top - GAP.down / 2];
  const [fromX, toX] = [from.left + BOX.width / 2, to.left + BOX.width / 2];
  if (to.row - from.row === 1) {
    return `M${start} C${fromX},${below} ${toX},${above} ${end}`;
  }
  // Longer detours swing wider, so that nested ones stay apart.
  const side = width - 2 - (DETOUR - 10) / (to.row - from.row - 1);
  return `M${start} V${below} H${side} V${above} H${toX} L${end}`;
}

function boxOf(node: NetworkNode, isChosen: boolean): HTMLButtonElement {
  const { name, type, inputs, outputShape, parameters } = node;
  const about = `${type} · ${outputShape.slice(1).join("×") || "1"}`;
  const box = element(
    "button",
    {
      type: "button",
      title: `${name}\n${about}\n${countOf(parameters, "parameter")}`,
      "aria-pressed": String(isChosen),
      "data-key": `layer ${name}`,
    },
    element("b", {}, name),
    element("small", {}, about),
  );
  box.disabled = inputs.length === 0;
  return box;
}
