import type { Lowering } from "../graph/op.js";
import type { View } from "../graph/view.js";

const WIDEST_LANES = 16;

/** [matrices, depth, columns] in the order that the micro-kernel reads, for several products. */
export function pack(lowering: Lowering, matrices: View): View {
  const padded = Math.ceil(Number(matrices.shape[2]) / WIDEST_LANES) * WIDEST_LANES;
  const shape = matrices.shape.with(2, padded);
  const packed = lowering.temporary({ shape, dtype: matrices.storage.dtype });
  lowering.emit({ kernel: "pack", inputs: [matrices], outputs: [packed] });
  return packed;
}
