import { formatNumber } from "../format.js";
import { type Block, type CurveBlock, type FactsBlock, toned } from "../report.js";
import { layOutConfusion } from "./confusion.js";
import { drawCurve } from "./curve.js";
import { type Canvas, GAP, type Line, largest, span, spanWidth, toWidth, wrap } from "./line.js";
import { layOutTable } from "./table.js";

const CURVE_SIZE = { width: 42, height: 8 };

/** Turns blocks into lines of escaped text, with an empty line between blocks. */
export function layOutBlocks(blocks: readonly Block[], canvas: Canvas): Line[] {
  return blocks.flatMap((block, index) => {
    const lines = layOutBlock(block, canvas);
    return index === 0 ? lines : [[], ...lines];
  });
}

function layOutBlock(block: Block, canvas: Canvas): Line[] {
  switch (block.kind) {
    case "text":
      return block.lines.flatMap((line) => wrap(span(line), canvas.width)).map((part) => [part]);
    case "facts":
      return layOutFacts(block, canvas);
    case "table":
      return layOutTable(block, canvas);
    case "confusion":
      return layOutConfusion(block, canvas);
    case "curve":
      return layOutCurve(block, canvas);
  }
}

function layOutFacts({ facts }: FactsBlock, canvas: Canvas): Line[] {
  const nameWidth = largest(facts.map(([name]) => spanWidth(span(name))));
  const room = canvas.width - nameWidth - spanWidth(GAP);
  return facts.flatMap(([name, value]) =>
    wrap(span(value), room).map((part, index) => {
      const shownName = span(toned("muted", index === 0 ? name : ""));
      return [toWidth(shownName, nameWidth), GAP, part];
    }),
  );
}

function layOutCurve(curve: CurveBlock, canvas: Canvas): Line[] {
  const { series, unit = "epoch" } = curve;
  if (canvas.graphics) {
    return drawCurve(curve, { ...CURVE_SIZE, width: Math.min(CURVE_SIZE.width, canvas.width) });
  }
  const facts = series.map(({ name, values }) => {
    const [first, last] = [values[0], values.at(-1)].map((value) =>
      formatNumber(value === undefined || Number.isNaN(value) ? null : value),
    );
    return [name, `${first} in the first ${unit}, ${last} in the last`] as const;
  });
  return layOutFacts({ kind: "facts", facts }, canvas);
}
