import * as z from "zod";
import type { Dim } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import { add, multiply } from "../../../ops/arithmetic.js";
import { countUp } from "../../../ops/cumsum.js";
import { cast, lessEqual, where } from "../../../ops/logic.js";
import { matmul } from "../../../ops/matmul.js";
import { expandDims, reshape, swapAxes } from "../../../ops/shaping.js";
import { softmax } from "../../../ops/softmax.js";
import { itemAt } from "../../../support/lists.js";
import {
  count,
  type Definitions,
  define,
  inert,
  kernelAndBias,
  type LayerCall,
  only,
  useBias,
  Value,
} from "../definition.js";
import { both } from "./masks.js";

const LEFT_OUT = -1e9;
const PROJECTIONS = ["query_dense", "key_dense", "value_dense", "output_dense"];

const fields = {
  num_heads: count,
  key_dim: count,
  value_dim: count.nullish(),
  use_bias: useBias,
  output_shape: z.union([count, z.tuple([count]).transform(([size]) => size)]).nullish(),
  attention_axes: z.tuple([z.literal(1)]).nullish(),
  use_gate: only(false),
  softmax_robust_masking: only(false),
  sliding_window: only(null),
  dropout: inert,
  flash_attention: inert,
  query_shape: inert,
  key_shape: inert,
  value_shape: inert,
};

function argument({ keywords }: LayerCall, name: string): Value | undefined {
  const value = keywords[name];
  return value instanceof Value ? value : undefined;
}

/** [batch, 1, queries, keys], or what broadcasts to it. */
function allowedPairs(call: LayerCall, query: Value, key: Value, value: Value): Tensor | undefined {
  const maskOf = (name: string, input: Value, axis: number): Tensor[] => {
    const mask = argument(call, `${name}_mask`)?.tensor ?? input.mask;
    return mask === undefined ? [] : [expandDims(cast(mask, "bool"), axis)];
  };
  const masks = [
    maskOf("query", query, 2),
    maskOf("key", key, 1),
    maskOf("value", value, 1),
  ].flat();
  const given = argument(call, "attention_mask");
  if (given !== undefined) {
    masks.push(cast(given.tensor, "bool"));
  }
  if (call.keywords.use_causal_mask === true) {
    const places = ({ tensor }: Value): Tensor => countUp(itemAt(tensor.shape, 1));
    masks.push(lessEqual(places(value), expandDims(places(query), 1)));
  }
  const allowed = masks.length === 0 ? undefined : masks.reduce(both);
  return allowed?.shape.length === 3 ? expandDims(allowed, 1) : allowed;
}

function attend(call: LayerCall, options: z.output<z.ZodObject<typeof fields>>): Value[] {
  const { num_heads: heads, key_dim: keyWidth, use_bias } = options;
  const valueWidth = options.value_dim ?? keyWidth;
  const query = argument(call, "query") ?? call.inputs[0];
  const value = argument(call, "value") ?? call.inputs[1];
  const key = argument(call, "key") ?? call.inputs[2] ?? value;
  if (
    !query ||
    !value ||
    !key ||
    [query, value, key].some(({ tensor }) => tensor.shape.length !== 3)
  ) {
    throw call.unsupported("other inputs than sequences");
  }
  const project = (name: string, x: Tensor, from: Dim[], to: Dim[]): Tensor => {
    const kernel = call.weight(`${name}/kernel`, [...from, ...to]);
    const steps = x.shape.slice(0, 2);
    const flat = reshape(x, [...steps, -1]);
    const product = matmul(flat, reshape(kernel, [itemAt(flat.shape, 2), -1]));
    const result = reshape(product, [...steps, ...to]);
    return use_bias ? add(result, call.weight(`${name}/bias`, to)) : result;
  };
  const perHead = (name: string, { tensor }: Value, width: number): Tensor =>
    swapAxes(project(name, tensor, tensor.shape.slice(2), [heads, width]), 1, 2);

  const queries = multiply(perHead("query_dense", query, keyWidth), 1 / Math.sqrt(keyWidth));
  const scores = matmul(queries, swapAxes(perHead("key_dense", key, keyWidth), 2, 3));
  const allowed = allowedPairs(call, query, key, value);
  let shares = softmax(allowed === undefined ? scores : where(allowed, scores, LEFT_OUT));
  const givesShares = call.keywords.return_attention_scores === true;
  // A query with nothing to see spreads itself evenly, but for Keras 3 off its fused path.
  if (allowed !== undefined && call.dialect.major >= 3 && (options.dropout || givesShares)) {
    shares = where(allowed, shares, 0);
  }
  const mixed = swapAxes(matmul(shares, perHead("value_dense", value, valueWidth)), 1, 2);
  const width = options.output_shape ?? itemAt(query.tensor.shape, 2);
  const output = new Value(
    project("output_dense", mixed, [heads, valueWidth], [width]),
    query.mask,
  );
  return givesShares ? [output, new Value(shares)] : [output];
}

export const attentionLayers: Definitions = {
  MultiHeadAttention: define(fields, {
    keywords: [
      ...["query", "key", "value"].flatMap((name) => [name, `${name}_mask`]),
      ...["attention_mask", "use_causal_mask", "return_attention_scores"],
    ],
    weights: (options) =>
      PROJECTIONS.flatMap((owner) => kernelAndBias(options).map((name) => `${owner}/${name}`)),
    build: attend,
  }),
};
