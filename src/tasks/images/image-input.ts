import type { ImageLayout } from "../../data/images/types.js";
import type { Tensor } from "../../graph/tensor.js";
import { augment } from "../../nn/augmentations/index.js";
import type { NetworkInput } from "../../nn/blueprint.js";
import { multiply, subtract } from "../../ops/arithmetic.js";
import { constant } from "../../ops/leaves.js";
import { cast } from "../../ops/logic.js";
import { ConfigError, type ConfigPath } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import { imageNormalizers } from "./normalizers.js";
import { dimensionsOf } from "./shapes.js";
import type { ChannelScaling, StoredImageInput } from "./stored.js";

interface TrainingImages {
  readonly name: string;
  readonly layout: ImageLayout;
  readonly pixels: Uint8Array;
}

/** `path` is the normalizer's place in the config. */
export function fitImageInput(
  { name, layout, pixels }: TrainingImages,
  normalizer: Choice,
  path: ConfigPath = ["normalizer"],
): StoredImageInput {
  const { entry } = imageNormalizers.resolve(normalizer);
  if (entry.needsColour && layout.channels !== 3) {
    throw new ConfigError({
      code: "needs-colour",
      path,
      message: `${entry.name} is for images of 3 channels, and these have ${layout.channels}`,
      hint: "Set image.channels to 3, or choose imageScale or standardize.",
    });
  }
  return { name, layout, scaling: entry.fit(pixels, layout.channels) };
}

/** The keys `image` and `augment`, with every choice spelt out. */
export function resolvedPixelOptions(
  { layout: { height, width, channels, fit, cropShare } }: StoredImageInput,
  augment: readonly Choice[] | undefined,
): Record<string, unknown> {
  const size = height === width ? height : [height, width];
  return {
    image: { size, channels, fit, ...(cropShare && { cropShare }) },
    ...(augment && { augment }),
  };
}

/** Pixels stay bytes until a batch is in the graph, which augments and scales them. */
export function networkInput(
  { layout, scaling }: StoredImageInput,
  steps: readonly Choice[] = [],
  onMove?: (maps: Tensor) => void,
): NetworkInput {
  return {
    shape: dimensionsOf(layout),
    dtype: "uint8",
    prepare(bytes, scope): Tensor {
      return normalize(augment(cast(bytes, "float32"), steps, scope, onMove), scaling);
    },
  };
}

function normalize(images: Tensor, scaling: ChannelScaling): Tensor {
  const means = scaling.map(({ mean }) => mean);
  const factors = scaling.map(({ scale }) => 1 / scale);
  return multiply(subtract(images, perChannel(means)), perChannel(factors));
}

/** One number broadcasts faster than a short innermost axis. */
function perChannel(values: readonly number[]): Tensor | number {
  const [first = 0] = values;
  return values.every((value) => value === first) ? first : constant(values, [values.length]);
}
