// How a training Program takes series, and the sizes that a batch of them runs at.

import type { SeriesSetup } from "../engine/batch-loop.js";
import { byteSize } from "../engine/dtype.js";
import type { BatchFacts } from "../engine/native-types.js";
import type { Sizes } from "../engine/session.js";
import { BATCH, TIME } from "../graph/dims.js";
import { hasTimeAxis, LENGTHS } from "../graph/series.js";
import { elementCount } from "../graph/shape.js";
import { nodesUnder, type Tensor } from "../graph/tensor.js";
import { leafOf } from "../ops/leaves.js";

export type SeriesLayout = Omit<SeriesSetup, "offsets">;

/** Undefined if no placeholder has a time axis, as in a network for one fixed length. */
export function seriesLayout(results: readonly Tensor[]): SeriesLayout | undefined {
  const stepBytes = new Map<string, number>();
  for (const tensor of nodesUnder(results).flatMap(({ outputs }) => outputs)) {
    const name = leafOf(tensor)?.name;
    if (name !== undefined && hasTimeAxis(tensor.shape)) {
      stepBytes.set(name, Number(elementCount(tensor.shape.slice(2))) * byteSize(tensor.dtype));
    }
  }
  return stepBytes.size === 0 ? undefined : { stepBytes, lengths: LENGTHS, carries: [] };
}

export function sizesOf({ rows, time }: BatchFacts): Sizes {
  return { [BATCH]: rows.length, [TIME]: time };
}
