import type { Shape } from "../../graph/shape.js";
import type { Metrics } from "../../metrics/names.js";
import type { Distribution } from "./distribution.js";

/** An input or a layer. */
export interface NetworkPart {
  readonly name: string;
  readonly type: string;
  readonly inputs: readonly string[];
  readonly outputShape: Shape;
  readonly parameters: number;
}

export interface LayerHistogram extends Distribution {
  readonly layer: string;
  readonly of: "weights" | "gradients" | "activations";
  /** The parameter's name, or the layer's. */
  readonly name: string;
}

export interface StepReading {
  readonly histograms: readonly LayerHistogram[];
  /** By weight matrix: the mean size of the step's changes over the mean size of the values. */
  readonly updateRatios: ReadonlyMap<string, number>;
}

export interface TrainingMoment {
  /** The steps done. */
  readonly step: number;
  readonly epoch: number;
  readonly seconds: number;
}

/** Is shown the inside of a run from time to time. That changes no weight. */
export interface Monitor {
  /** The part of the time that readings may take, and so may scorings. */
  readonly share: number;
  onNetwork(parts: readonly NetworkPart[]): void;
  onReading(moment: TrainingMoment, reading: StepReading): void;
  onValidationMetrics(moment: TrainingMoment, metrics: Metrics): void;
}
