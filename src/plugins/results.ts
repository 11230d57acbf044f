import { formatShape } from "../graph/shape.js";
import { nodesUnder, Tensor } from "../graph/tensor.js";
import { describeValue } from "./definitions.js";
import type { PluginFile } from "./file.js";

interface Expectation {
  /** As in "the layer gate". */
  readonly subject: string;
  /** The shape, in words. */
  readonly shape: string;
  fits(result: Tensor): boolean;
  /** The result must be computed from one of these. */
  readonly sources: readonly Tensor[];
}

/** Checks the tensor that a plugin's layer or loss gave. */
export function checkTensor(file: PluginFile, result: unknown, expected: Expectation): Tensor {
  const { subject, shape, sources } = expected;
  const hint = `Return a float32 tensor ${shape}, computed with \`ops\` from what it is given.`;
  if (!(result instanceof Tensor)) {
    const message = `${subject} gave ${describeValue(result)}, not a tensor`;
    throw file.refusal("bad-plugin-result", message, hint);
  }
  if (result.dtype !== "float32" || !expected.fits(result)) {
    const message = `${subject} gave ${result.dtype} ${formatShape(result.shape)}`;
    throw file.refusal("bad-plugin-result", message, hint);
  }
  const nodes = new Set(nodesUnder([result]));
  if (!sources.some(({ node }) => nodes.has(node))) {
    throw file.refusal("bad-plugin-result", `${subject} ignores its input`, hint);
  }
  return result;
}
