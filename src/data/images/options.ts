import * as z from "zod";
import { ConfigError } from "../../support/errors.js";
import { IMAGE_FITS, type ImageLayout, type ImageShape } from "./types.js";

export const IMAGE_FORMATS = ["images", "idx", "cifar", "npy"] as const;

export type ImageFormat = (typeof IMAGE_FORMATS)[number];

export const DEFAULT_MAX_PIXELS = 100_000_000;
const LONGEST_SIDE = 4096;
const PHOTOGRAPH_SHAPE: ImageShape = { height: 64, width: 64, channels: 3 };

const pathText = z.string().min(1);
const paths = z.union([pathText, z.array(pathText).min(1)]);
export const cropShare = z.number().min(0.1).max(1);
const side = z.int().min(1).max(LONGEST_SIDE);

export const imageSourceOptions = z.strictObject({
  format: z
    .enum(IMAGE_FORMATS)
    .optional()
    .describe("`images` for picture files, or a format that holds many images in one file."),
  path: paths.describe("A file or a folder, or a list of them."),
  labels: paths
    .optional()
    .describe("For `idx` and `npy`, a file of labels for each path. For `cifar`, the class names."),
  pattern: z
    .string()
    .min(1)
    .optional()
    .describe("For `images`, a regular expression whose first group finds the label in a name."),
  maxPixels: z
    .int()
    .min(1)
    .optional()
    .describe("For `images`, the most pixels that a file may hold. Defaults to 100 million."),
});

export type ImageSourceOptions = z.output<typeof imageSourceOptions>;

export const imageOptions = z.strictObject({
  size: z
    .union([side, z.tuple([side, side])])
    .optional()
    .describe("A side, or `[height, width]`. Defaults to the data's own, or 64 for picture files."),
  channels: z
    .union([z.literal(1), z.literal(3)])
    .optional()
    .describe("1 for grey or 3 for colour. Defaults to the data's own, or 3 for picture files."),
  fit: z
    .enum(IMAGE_FITS)
    .optional()
    .describe("For other proportions: stretch (`resize`, the default), `crop` or `pad`."),
  cropShare: cropShare
    .optional()
    .describe("Crops to this share of the tighter side and resamples bicubically, as timm does."),
});

export type ImageOptions = z.output<typeof imageOptions>;

/** Fills in what the options leave open from the images' own shape. */
export function resolveLayout(
  options: ImageOptions = {},
  nativeShape: ImageShape = PHOTOGRAPH_SHAPE,
): ImageLayout {
  const { size = [nativeShape.height, nativeShape.width], cropShare: share } = options;
  const { fit = share ? "crop" : "resize" } = options;
  if (share && fit !== "crop") {
    throw new ConfigError({
      code: "dead-key",
      path: ["image", "cropShare"],
      message: `image.cropShare has no effect, because fit is ${fit}`,
      hint: "Remove one of the two.",
    });
  }
  const [height, width] = typeof size === "number" ? [size, size] : size;
  return {
    height,
    width,
    channels: options.channels ?? nativeShape.channels,
    fit,
    ...(share && { cropShare: share }),
  };
}
