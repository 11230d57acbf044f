// The shapes of a graph's inputs, with Lathe's symbols for the sizes that they leave open.

import { BATCH, type Dim, TIME } from "../../../graph/dims.js";
import type { Shape } from "../../../graph/shape.js";
import type { DimensionProto } from "../schema.js";

/** Converters number the open sizes that they cannot name, anew for each input. */
const MADE_UP_NAME = /^(unk__\d+|.*_dynamic_axes_\d+|None|\?|)$/;

function fixedValue({ dimValue }: DimensionProto): number | undefined {
  return dimValue !== undefined && dimValue >= 0 ? dimValue : undefined;
}

export class OpenSizes {
  private readonly symbols = new Map<string, string>();

  /** The batch is the axis that is named so, or else the first. The next open size is the time. */
  shapeOf(dimensions: readonly DimensionProto[]): Shape {
    const named = dimensions.findIndex(({ dimParam = "" }) => /batch/i.test(dimParam));
    return dimensions.map((dimension, axis): Dim => {
      const { dimParam = "" } = dimension;
      const key = MADE_UP_NAME.test(dimParam) ? `axis ${axis}` : dimParam;
      return fixedValue(dimension) ?? this.symbolFor(key, axis === Math.max(named, 0));
    });
  }

  private symbolFor(key: string, isBatch: boolean): string {
    const others = [...this.symbols.values()].filter((symbol) => symbol !== BATCH).length;
    const next = others === 0 ? TIME : `size${others + 1}`;
    const symbol = this.symbols.get(key) ?? (isBatch ? BATCH : next);
    this.symbols.set(key, symbol);
    return symbol;
  }
}
