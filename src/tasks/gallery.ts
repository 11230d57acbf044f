// The few examples that a report shows, picked while the rest stream by.

import type { ImageShape } from "../data/images/types.js";
import type { ClassCurves, Point } from "../metrics/curves.js";
import type { Answers } from "../metrics/outcomes.js";
import type { ExampleBatch, FittedPipeline } from "./kinds/kind.js";

export interface Picture extends ImageShape {
  readonly pixels: Uint8Array;
}

export interface Mistake {
  readonly id: string;
  readonly picture: Picture;
  readonly actual: string;
  readonly predicted: string;
  /** Of the predicted class. */
  readonly probability: number;
}

export interface Reconstructed {
  /** An image's path, or a row's line. */
  readonly id: string;
  readonly score: number;
  readonly pictures?: { readonly original: Picture; readonly reconstruction: Picture };
}

export interface ReconstructedClass {
  /** Null for examples without labels. */
  readonly label: string | null;
  /** The lowest score first. */
  readonly best: readonly Reconstructed[];
  /** The highest score first. */
  readonly worst: readonly Reconstructed[];
}

/** The end of one series. */
export interface ForecastTrace {
  readonly key: readonly string[];
  /** Of the whole series. */
  readonly length: number;
  readonly times: readonly string[];
  readonly truth: readonly number[];
  /** A point holds an index into `times`, and the value forecast for it. */
  readonly forecasts: readonly { readonly stepsAhead: number; readonly points: readonly Point[] }[];
}

export interface ForecastTraces {
  /** The names of two columns. */
  readonly target: string;
  readonly time: string;
  readonly seriesCount: number;
  readonly drawn: readonly ForecastTrace[];
}

export interface Gallery {
  readonly forecasts?: ForecastTraces;
  /** For each target, those of its classes. */
  readonly curves?: readonly (readonly ClassCurves[])[];
  /** For each target, its truth and outputs in every row. */
  readonly answers?: readonly (Answers | undefined)[];
  /** The most confident first. */
  readonly mistakes?: readonly Mistake[];
  readonly reconstructions?: readonly ReconstructedClass[];
}

/** A copy of an example's image, or of a clip's first frame. Undefined for data that holds none. */
export function pictureOf(
  { inputShapes }: FittedPipeline,
  batch: ExampleBatch,
  example: number,
): Picture | undefined {
  for (const [name, values] of Object.entries(batch.inputs)) {
    const [height, width, channels] = inputShapes[name] ?? [];
    if (values instanceof Uint8Array && height && width && channels) {
      const size = height * width * channels;
      const first = batch.offsets?.[example] ?? example;
      const pixels = Uint8Array.from(values.subarray(first * size, (first + 1) * size));
      return { height, width, channels, pixels };
    }
  }
  return undefined;
}

/** An image's path, or else a row's line. */
export function idOf(batch: ExampleBatch, example: number): string {
  const { file, line } = batch.originOf(example);
  return batch.columns[0]?.[example] ?? (line === undefined ? String(file) : `line ${line}`);
}
