// How a training Program takes series, and the sizes that a batch of them runs at.

import type { SeriesSetup } from "../engine/batch-loop.js";
import { byteSize } from "../engine/dtype.js";
import type { BatchFacts } from "../engine/native-types.js";
import type { Sizes } from "../engine/session.js";
import { BATCH, TIME } from "../graph/dims.js";
import { hasTimeAxis, LENGTHS } from "../graph/series.js";
import { elementCount, type TensorType } from "../graph/shape.js";
import { nodesUnder } from "../graph/tensor.js";
import type { Trace } from "../nn/trace.js";
import { leafOf } from "../ops/leaves.js";

export type SeriesLayout = Omit<SeriesSetup, "offsets">;

/** Undefined if no placeholder has a time axis, as in a network for one fixed length. */
export function seriesLayout(
  { loss, carries }: Trace,
  piece: number | undefined,
): SeriesLayout | undefined {
  const stepBytes = new Map<string, number>();
  for (const tensor of nodesUnder([loss]).flatMap(({ outputs }) => outputs)) {
    const name = leafOf(tensor)?.name;
    if (name !== undefined && hasTimeAxis(tensor.shape)) {
      stepBytes.set(name, bytesFrom(2, tensor));
    }
  }
  const feeds = carries.map(({ target, carried }) => ({
    from: leafOf(target)?.name ?? "",
    to: carried,
    rowBytes: bytesFrom(1, target),
  }));
  return stepBytes.size === 0 ? undefined : { stepBytes, lengths: LENGTHS, piece, carries: feeds };
}

function bytesFrom(axis: number, { shape, dtype }: TensorType): number {
  return Number(elementCount(shape.slice(axis))) * byteSize(dtype);
}

export function sizesOf({ rows, time }: BatchFacts): Sizes {
  return { [BATCH]: rows.length, [TIME]: time };
}
