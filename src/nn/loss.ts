import type { Tensor } from "../graph/tensor.js";
import type { Definition } from "../support/registry.js";
import type { LayerScope } from "./layer.js";

/** What a network learns to predict. */
export type Target = (
  | { readonly kind: "classes"; readonly classes: readonly string[] }
  | {
      readonly kind: "values";
      readonly size: number;
      /** Each value is 0 or 1, and says whether a label applies. */
      readonly areLabels?: true;
    }
) & {
  /** Each step has a label: [batch, time] or [batch, time, size], with -1 or NaN for none. */
  readonly perStep?: true;
};

/** The target of an autoencoder: one of the network's own inputs. It needs no labels. */
export interface Reconstruction {
  readonly kind: "reconstruction";
  readonly input: string;
}

/** A target whose task builds the output layer and its loss, from labels of [batch, size]. */
export interface OwnOutput<Options> {
  readonly kind: "own";
  readonly size: number;
  build(
    scope: LayerScope,
    input: Tensor,
    options: Options,
    labels: Tensor,
  ): { readonly prediction: Tensor; readonly loss: Tensor };
}

export interface LossInputs {
  /** [batch, units]: the output layer's result, before any activation. */
  readonly raw: Tensor;
  /** Class indices as int32 [batch], or values as [batch, size]. */
  readonly labels: Tensor;
  readonly target: Target;
}

/** The values that a numeric target may take, as the data gives them. */
export interface ValueDomain {
  /** Completes "the loss needs …". */
  readonly description: string;
  contains(value: number): boolean;
}

export interface Loss<Options = unknown> extends Definition<Options> {
  /** The width of the output layer; undefined if the loss cannot learn this target. */
  units(target: Target): number | undefined;
  /** One probability per class, or the values. */
  predict(raw: Tensor, target: Target): Tensor;
  /** Set if a numeric target must reach the loss as it is, and not standardised. */
  readonly rawValues?: ValueDomain;
  /** [batch], or [batch, units] for a loss with a term for each element. */
  perRow(inputs: LossInputs, options: Options): Tensor;
}
