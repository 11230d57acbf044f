import type { Op } from "../graph/op.js";
import { Registry } from "../support/registry.js";
import { arithmeticOps } from "./arithmetic.js";
import { controlFlowOps } from "./control-flow.js";
import { convolutionOps } from "./convolution.js";
import { cumsumOp } from "./cumsum.js";
import { eighOp } from "./eigh.js";
import { functionOps } from "./functions.js";
import { gatherOps } from "./gather.js";
import { leafOps } from "./leaves.js";
import { logicOps } from "./logic.js";
import { matmulOp } from "./matmul.js";
import { momentOps } from "./moments.js";
import { orderingOps } from "./ordering.js";
import { poolingOps } from "./pooling.js";
import { randomOp } from "./random.js";
import { recurrentOp } from "./recurrent.js";
import { reductionOps } from "./reductions.js";
import { scatterOp } from "./scatter.js";
import { shapingOps } from "./shaping.js";
import { slicingOps } from "./slicing.js";
import { softmaxOps } from "./softmax.js";
import { warpOp } from "./warp.js";

/** Every op that a stored graph may hold. */
export const ops = new Registry<Op>("op", [
  ...leafOps,
  ...logicOps,
  ...arithmeticOps,
  ...functionOps,
  ...shapingOps,
  ...slicingOps,
  ...reductionOps,
  ...momentOps,
  matmulOp,
  ...convolutionOps,
  ...poolingOps,
  recurrentOp,
  eighOp,
  cumsumOp,
  ...orderingOps,
  ...gatherOps,
  scatterOp,
  ...softmaxOps,
  randomOp,
  warpOp,
  ...controlFlowOps,
]);
