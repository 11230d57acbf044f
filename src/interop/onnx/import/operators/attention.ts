// Attention without a cache of earlier keys.

import * as z from "zod";
import type { Tensor } from "../../../../graph/tensor.js";
import { add, divide, multiply } from "../../../../ops/arithmetic.js";
import { countUp } from "../../../../ops/cumsum.js";
import { tanh } from "../../../../ops/functions.js";
import { equal, lessEqual, where } from "../../../../ops/logic.js";
import { matmul } from "../../../../ops/matmul.js";
import { max } from "../../../../ops/reductions.js";
import { broadcast, expandDims, reshape, swapAxes } from "../../../../ops/shaping.js";
import { softmax } from "../../../../ops/softmax.js";
import { itemAt } from "../../../../support/lists.js";
import { ElementType } from "../../schema.js";
import { fixedSize, flag, malformed, type Operators, operator } from "../operator.js";
import { Refusal } from "../refusal.js";

const KEY_CACHE_INPUTS = [4, 5, 6];

/** As [batch, heads, steps, features]. */
function byHead(x: Tensor, heads: number | undefined): Tensor {
  if (x.shape.length === 4) {
    return x;
  }
  const count = heads ?? malformed("a number of heads", "none");
  return swapAxes(reshape(x, [...x.shape.slice(0, 2), count, -1]), 1, 2);
}

/** Neighbouring heads of the queries share one head of keys and values. */
function shareHeads(x: Tensor, heads: number): Tensor {
  const copies = heads / fixedSize(x.shape[1], "the heads");
  const repeated = broadcast(expandDims(x, 2), x.shape.toSpliced(2, 0, copies));
  return copies === 1 ? x : reshape(repeated, x.shape.with(1, heads));
}

function masked(scores: Tensor, mask: Tensor | undefined): Tensor {
  if (mask === undefined) {
    return scores;
  }
  if (mask.shape.at(-1) !== scores.shape.at(-1)) {
    throw new Refusal("a mask that is shorter than the keys");
  }
  return mask.dtype === "bool" ? where(mask, scores, -Infinity) : add(scores, mask);
}

function causalMask({ shape }: Tensor): Tensor {
  return lessEqual(countUp(itemAt(shape, 3)), expandDims(countUp(itemAt(shape, 2)), 1));
}

/** A query that may see no key gives zeros. */
function weightsFrom(scores: Tensor): Tensor {
  const isBlind = equal(max(scores, { axes: -1, keepDims: true }), -Infinity);
  return where(isBlind, 0, softmax(where(isBlind, 0, scores)));
}

export const attentionOperators: Operators = {
  Attention: operator(
    {
      is_causal: flag(false),
      q_num_heads: z.int().positive().optional(),
      kv_num_heads: z.int().positive().optional(),
      scale: z.number().optional(),
      softcap: z.number().nonnegative().default(0),
      softmax_precision: z.literal(ElementType.float32).optional(),
      qk_matmul_output_mode: z.literal(0).optional(),
      left_window_size: z.literal(-1).optional(),
      right_window_size: z.literal(-1).optional(),
    },
    (node, { is_causal, q_num_heads, kv_num_heads, scale, softcap }) => {
      if (KEY_CACHE_INPUTS.some((position) => node.has(position))) {
        throw new Refusal("a cache of keys");
      }
      const given = node.ranked(0, [3, 4]);
      const queries = byHead(given, q_num_heads);
      const heads = fixedSize(queries.shape[1], "the heads");
      const shared = (position: number): Tensor =>
        shareHeads(byHead(node.ranked(position, [3, 4]), kv_num_heads), heads);
      const factor = scale ?? 1 / Math.sqrt(fixedSize(queries.shape[3], "a head"));
      const plain = matmul(multiply(queries, factor), swapAxes(shared(1), 2, 3));
      const capped = softcap === 0 ? plain : multiply(tanh(divide(plain, softcap)), softcap);
      const scores = masked(capped, node.optional(3, "state"));
      const visible = is_causal ? masked(scores, causalMask(scores)) : scores;
      const mixed = matmul(weightsFrom(visible), shared(2));
      const isFlat = given.shape.length === 3;
      return isFlat ? reshape(swapAxes(mixed, 1, 2), given.shape.with(2, -1)) : mixed;
    },
  ),
};
