// A network's layers, and what feeds each, as Mermaid or as Graphviz's DOT.

import * as z from "zod";
import { counted } from "../../data/log.js";
import { formatShape } from "../../graph/shape.js";
import { nodesUnder, type Tensor } from "../../graph/tensor.js";
import type { SavedModel } from "../../model/zip.js";
import { escapeControls } from "../../support/errors.js";
import type { ExportFormat } from "./format.js";
import { networkOf } from "./network.js";
import { writeText } from "./write-whole.js";

interface Box {
  readonly lines: readonly string[];
  /** The positions of the boxes that feed it. */
  readonly sources: readonly number[];
}

/** The nearest of the `earlier` tensors that this one is made from. */
function sourcesOf(tensor: Tensor, earlier: readonly Tensor[]): number[] {
  // A layer such as dropout hands on its input, so the last box with that tensor counts.
  const positions = new Map(earlier.map((one, position) => [one, position]));
  const own = nodesUnder([tensor], (one) => positions.has(one));
  const read = [tensor, ...own.flatMap(({ inputs }) => inputs)];
  return [...new Set(read.flatMap((one) => positions.get(one) ?? []))];
}

function boxesOf(saved: SavedModel): Box[] {
  const { layers, outputs } = networkOf(saved);
  const named = [...(layers.size > 0 ? layers : outputs)];
  const tensors = named.map(([, tensor]) => tensor);
  return named.map(([name, tensor], position) => {
    const { type, parameters = 0 } = saved.layers.find((layer) => layer.name === name) ?? {};
    const lines = [
      type === undefined ? name : `${name} (${type})`,
      formatShape(tensor.shape),
      ...(parameters > 0 ? [counted(parameters, "parameter")] : []),
    ];
    const sources = sourcesOf(tensor, tensors.slice(0, position));
    return { lines: lines.map(escapeControls), sources };
  });
}

function arrowsOf(boxes: readonly Box[], arrow: string): string[] {
  return boxes.flatMap(({ sources }, to) => sources.map((from) => `  n${from} ${arrow} n${to}`));
}

/** Mermaid reads HTML, Markdown, maths and icons in a label, so signs become entity codes. */
function mermaidText(text: string): string {
  return text.replace(/[^\p{L}\p{N} ,]/gu, (sign) => `#${sign.codePointAt(0)};`);
}

function dotText(text: string): string {
  return text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
}

function diagramFormat(
  name: string,
  language: string,
  draw: (boxes: readonly Box[]) => string[],
): ExportFormat {
  return {
    name,
    description: `The layers and their connections, in ${language}.`,
    options: z.strictObject({}),
    async write(saved, _options, target) {
      const boxes = boxesOf(saved);
      await writeText(target, `${draw(boxes).join("\n")}\n`);
      return `a diagram of ${counted(boxes.length, "node")}`;
    },
  };
}

export const mermaidFormat = diagramFormat("mermaid", "Mermaid", (boxes) => [
  "flowchart TD",
  ...boxes.map(({ lines }, at) => `  n${at}["${lines.map(mermaidText).join("<br/>")}"]`),
  ...arrowsOf(boxes, "-->"),
]);

export const dotFormat = diagramFormat("dot", "Graphviz's DOT", (boxes) => [
  "digraph network {",
  "  node [shape=box]",
  ...boxes.map(({ lines }, at) => `  n${at} [label="${lines.map(dotText).join("\\n")}"]`),
  ...arrowsOf(boxes, "->"),
  "}",
]);
