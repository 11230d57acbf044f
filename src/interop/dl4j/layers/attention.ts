import type { Tensor } from "../../../graph/tensor.js";
import { divide } from "../../../ops/arithmetic.js";
import { matmul } from "../../../ops/matmul.js";
import { broadcast, reshape, swapAxes } from "../../../ops/shaping.js";
import { softmax } from "../../../ops/softmax.js";
import { itemAt } from "../../../support/lists.js";
import type { Parameters } from "../parameters.js";
import type { Settings } from "../settings.js";
import { exactly, type Rules, type Step, tensorStep } from "../step.js";
import { channelsLast, fixedSize } from "../value.js";

const STEPS = { rank: 3, channelsFirst: true };

/** From the queries, keys and values, each [batch, time, features]. */
type Attend = (operands: readonly Tensor[], parameters: Parameters) => Tensor;

function dotProductAttention(operands: readonly Tensor[]): Tensor {
  const [queries, keys, values] = [itemAt(operands, 0), itemAt(operands, 1), itemAt(operands, 2)];
  const scores = divide(matmul(queries, swapAxes(keys, -1, -2)), Math.sqrt(fixedSize(keys, -1)));
  return matmul(softmax(scores), values);
}

function readAttention(settings: Settings): Attend {
  settings.pass("nheads", "headSize");
  if (!settings.flag("projectInput", false)) {
    return dotProductAttention;
  }
  const [heads, size] = [settings.count("nheads"), settings.count("headSize")];
  const units = settings.count("nout");
  return (operands, parameters) => {
    const projected = operands.map((x, at) => {
      const weight = parameters.take(`W${"qkv"[at]}`, [fixedSize(x, -1), heads * size]);
      return swapAxes(reshape(matmul(x, weight), [...x.shape.slice(0, 2), heads, size]), 1, 2);
    });
    const attended = swapAxes(dotProductAttention(projected), 1, 2);
    const joined = reshape(attended, [...attended.shape.slice(0, 2), heads * size]);
    return matmul(joined, parameters.take("Wo", [heads * size, units], { order: "C" }));
  };
}

export function attentionVertex(settings: Settings): Step {
  const attend = readAttention(settings);
  settings.pass("ninQueries", "ninKeys", "ninValues", "nout", "name", "vertexParams", "dataType");
  return {
    expects: STEPS,
    build(inputs, { parameters }) {
      const operands = exactly(3, inputs).map((input) => channelsLast(input, true, 3));
      return { tensor: attend(operands, parameters), channelsFirst: true };
    },
  };
}

export const attentionLayers: Rules = {
  SelfAttentionLayer(settings) {
    const attend = readAttention(settings);
    const expects = { ...STEPS, channels: settings.count("nin") };
    return tensorStep(expects, (x, { parameters }) => attend([x, x, x], parameters));
  },
  LearnedSelfAttentionLayer(settings) {
    const attend = readAttention(settings);
    const shape = [settings.count("nqueries"), settings.count("nin")];
    return tensorStep({ ...STEPS, channels: shape[1] }, (x, { parameters }) => {
      const queries = broadcast(parameters.take("Q", shape), [itemAt(x.shape, 0), ...shape]);
      return attend([queries, x, x], parameters);
    });
  },
};
