// Deals a pipeline's features to the inputs that have steps and those that are static.

import type { InputEncoder } from "../../data/inputs/encoder.js";
import { itemAt, range, valueAt } from "../../support/lists.js";

/** The input of the static columns, when a config has no `inputs`. */
const STATIC_INPUT = "static";

export interface SeriesInput
  extends Pick<InputEncoder, "name" | "encoding" | "features" | "categories"> {
  readonly isStatic: boolean;
  readonly encoder: InputEncoder;
  /** Of its features among the encoder's. */
  readonly positions: readonly number[];
}

/** An input that the config names is never divided: it is static if all its features are. */
export function dealInputs(
  encoders: readonly InputEncoder[],
  { statics, hasNamedInputs }: { statics: readonly string[]; hasNamedInputs: boolean },
): SeriesInput[] {
  return encoders.flatMap((encoder) => {
    const part = (name: string, positions: number[], isStatic: boolean): SeriesInput => {
      const features = positions.map((position) => itemAt(encoder.features, position));
      const { encoding, categories } = encoder;
      return { name, encoding, features, categories, isStatic, encoder, positions };
    };
    const isFixed = (position: number): boolean => {
      const sources = itemAt(encoder.sources, position);
      return sources.length > 0 && sources.every((source) => statics.includes(source));
    };
    const all = range(encoder.features.length);
    if (hasNamedInputs) {
      return [part(encoder.name, all, all.every(isFixed))];
    }
    const changing = all.filter((position) => !isFixed(position));
    const parts = [
      part(encoder.name, changing, false),
      part(STATIC_INPUT, all.filter(isFixed), true),
    ];
    return parts.filter(({ features }) => features.length > 0);
  });
}

/** Takes an input out of the encoded steps. A static one is read at each series' first. */
export function valuesOfInput(
  { encoder, positions, isStatic }: SeriesInput,
  encoded: ReadonlyMap<string, Float32Array>,
  offsets: Int32Array,
): Float32Array {
  const steps = valueAt(encoded, encoder.name);
  const width = encoder.features.length;
  if (!isStatic && positions.length === width) {
    return steps;
  }
  const rows = isStatic ? offsets.length - 1 : steps.length / width;
  const values = new Float32Array(rows * positions.length);
  let next = 0;
  for (let row = 0; row < rows; row++) {
    const start = (isStatic ? itemAt(offsets, row) : row) * width;
    for (const position of positions) {
      values[next++] = steps[start + position] ?? Number.NaN;
    }
  }
  return values;
}
