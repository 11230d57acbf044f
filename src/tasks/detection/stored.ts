import * as z from "zod";
import { storedImageInput } from "../images/stored.js";

export const SCENE_PIPELINE_VERSION = 1;

/** The name of the target, and of the graph's output. */
export const BOXES = "boxes";

const side = z.number().positive();

export const storedScenePipeline = z.strictObject({
  version: z.literal(SCENE_PIPELINE_VERSION),
  kind: z.literal("scenes"),
  input: storedImageInput,
  classes: z.array(z.string()).min(1),
  /** What YOLO's class numbers stood for, by the config and by a file. */
  givenNames: z.array(z.string()).readonly().optional(),
  usualNames: z.array(z.string()).readonly().optional(),
  /** Width and height, as shares of the image. */
  anchors: z.array(z.tuple([side, side])).min(1),
  selection: z.strictObject({
    minScore: z.number(),
    maxOverlap: z.number(),
    maxBoxes: z.int().min(1),
  }),
});

export type StoredScenePipeline = z.infer<typeof storedScenePipeline>;
