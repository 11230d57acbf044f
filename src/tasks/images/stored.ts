import * as z from "zod";
import { cropShare } from "../../data/images/options.js";
import { IMAGE_FITS } from "../../data/images/types.js";
import { storedTarget } from "../../data/target.js";

export const IMAGE_PIPELINE_VERSION = 1;

const side = z.int().min(1);

/** A network's input of images. */
export const storedImageInput = z.strictObject({
  name: z.string(),
  layout: z.strictObject({
    height: side,
    width: side,
    channels: side,
    fit: z.enum(IMAGE_FITS),
    cropShare: cropShare.optional(),
  }),
  /** By channel. The graph applies it, so that pixels reach the engine as bytes. */
  scaling: z.array(z.strictObject({ mean: z.number(), scale: z.number().positive() })),
});

export type StoredImageInput = z.infer<typeof storedImageInput>;

export type ChannelScaling = StoredImageInput["scaling"];

export const storedImagePipeline = z.strictObject({
  version: z.literal(IMAGE_PIPELINE_VERSION),
  kind: z.literal("images"),
  /** Finds the label in a file's name. */
  pattern: z.string().optional(),
  input: storedImageInput,
  targets: z.array(storedTarget).max(1),
});

export type StoredImagePipeline = z.infer<typeof storedImagePipeline>;
