import * as z from "zod";
import { imageSourceOptions } from "../data/images/options.js";
import type { LaterFileOptions } from "../data/later-file.js";
import { formatOption } from "../data/readers/index.js";
import { readingOptions } from "../data/schema/field.js";
import { parseAssignment } from "./overrides.js";
import { ConfigSource } from "./source.js";

const laterFileOptions = z.strictObject({
  data: imageSourceOptions
    .pick({ labels: true, pattern: true, maxPixels: true })
    .extend({ format: formatOption.optional() })
    .optional(),
  schema: z.record(z.string(), readingOptions).optional(),
});

/** Reads the `--set` flags that say how the file given to a trained model is written. */
export function parseLaterFileOptions(assignments: readonly string[]): LaterFileOptions {
  return ConfigSource.fromFlags(assignments.map(parseAssignment)).parse(laterFileOptions);
}
