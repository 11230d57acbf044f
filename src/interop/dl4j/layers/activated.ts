import { isSoftmax, readActivation } from "../activations.js";
import type { Settings } from "../settings.js";
import type { Step } from "../step.js";
import { fromSource, toSource } from "../value.js";

/** Follows a step with the layer's activation. A softmax runs along the source's last axis. */
export function activated(settings: Settings, step: Step): Step {
  const activation = readActivation(settings);
  const needsSourceOrder = isSoftmax(settings);
  return {
    ...step,
    build(inputs, scope) {
      const value = step.build(inputs, scope);
      return needsSourceOrder
        ? fromSource(activation(toSource(value)), value.channelsFirst)
        : { ...value, tensor: activation(value.tensor) };
    },
  };
}
