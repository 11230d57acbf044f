// A policy: observations in, actions out.

import { BATCH } from "../../../graph/dims.js";
import type { OnnxBuilder } from "../../../interop/to-onnx/builder.js";
import { addNetwork, type Network } from "../../../interop/to-onnx/network.js";
import type { SavedModel } from "../../../model/zip.js";
import { ACTION, OBSERVATION, SCORES } from "../../../rl/policy-ports.js";
import { itemAt, valueAt } from "../../../support/lists.js";
import { openPolicy } from "../../../tasks/reinforcement/model.js";
import { actionLabels } from "../../../tasks/reinforcement/outline.js";
import { readPolicy } from "../../../tasks/reinforcement/stored.js";

export async function addPolicy(
  onnx: OnnxBuilder,
  saved: SavedModel,
  network: Network,
): Promise<void> {
  // Opening it checks the graph against the spaces.
  await openPolicy(saved, { threads: 1 });
  const { spaces, pixels, scores } = readPolicy(saved);
  const { crop, size, grey, stack = 1 } = pixels ?? {};
  for (const [step, isUsed] of Object.entries({ crop, size, grey, stack: stack > 1 })) {
    if (isUsed) {
      onnx.refuse(`the step pixels.${step}`);
    }
  }
  const { observations, actions } = spaces;
  const input = onnx.input(OBSERVATION, observations.dtype, [BATCH, ...observations.shape]);
  const results = addNetwork(onnx, network, new Map([[OBSERVATION, input]]));
  if (actions.kind === "continuous") {
    onnx.output(ACTION, valueAt(results, ACTION), [BATCH, actions.low.length]);
    return;
  }
  const given = valueAt(results, SCORES);
  const best = itemAt(onnx.node("ArgMax", [given], ["int64"], { axis: -1, keepdims: 0 }), 0);
  onnx.metadata.set("actions", JSON.stringify(actionLabels(actions)));
  onnx.output(ACTION, best, [BATCH]);
  if (scores === "values") {
    onnx.output("qValues", given, [BATCH, actions.count]);
  } else {
    onnx.output("probabilities", onnx.op("Softmax", [given], { axis: -1 }), [BATCH, actions.count]);
  }
}
