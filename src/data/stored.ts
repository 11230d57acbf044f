import * as z from "zod";
import { escapeControls, LatheError, UserError } from "../support/errors.js";
import { refuseNewerEntry, refuseNewerVersion } from "../support/versions.js";
import { storedInput } from "./inputs/encoder.js";
import { formatOption } from "./readers/index.js";
import { storedField } from "./schema/field.js";
import { storedTarget } from "./target.js";

export const PIPELINE_VERSION = 1;
export const TYPICAL_VALUES = 16;

const storedPipeline = z.strictObject({
  version: z.literal(PIPELINE_VERSION),
  /** How the training file was read, if that was not left to detection. */
  source: z
    .strictObject({ format: formatOption, header: z.array(z.string()).readonly().optional() })
    .optional(),
  /** Every column of the training file. */
  schema: z.array(storedField),
  /** Those of them that `data.prepare` made. */
  prepared: z.array(z.string()).optional(),
  targets: z.array(storedTarget),
  /** The column of row weights. */
  weights: z.string().optional(),
  /** Columns that are no features, and whose cells are handed on, such as the paths of images. */
  carried: z.array(z.string()).readonly().optional(),
  /** The config's transforms, then the automatic ones. */
  steps: z.array(z.strictObject({ name: z.string(), options: z.unknown(), state: z.unknown() })),
  inputs: z.array(storedInput),
  /** Evenly spaced quantiles of each column that a feature depends on, for explanations. */
  typical: z
    .array(
      z.strictObject({
        name: z.string(),
        values: z.array(z.union([z.number(), z.string(), z.null()])).length(TYPICAL_VALUES),
      }),
    )
    .optional(),
});

/** The content of pipeline.json. */
export type StoredPipeline = z.infer<typeof storedPipeline>;

/** The transforms that a pipeline names, read before it is checked. */
export function storedStepNames(json: unknown): string[] {
  const steps = (json as { steps?: unknown } | null)?.steps;
  return Array.isArray(steps) ? steps.map((step) => String(step?.name)) : [];
}

/** Checks the version and form of a stored pipeline, and blames the file if `build` fails on it. */
export function loadStored<Built>(
  json: unknown,
  file: string | undefined,
  build: (stored: StoredPipeline) => Built,
): Built {
  return loadVersioned({ schema: storedPipeline, version: PIPELINE_VERSION }, json, file, build);
}

/** The same for the pipeline of any kind of data. */
export function loadVersioned<Stored, Built>(
  format: { readonly schema: z.ZodType<Stored>; readonly version: number },
  json: unknown,
  file: string | undefined,
  build: (stored: Stored) => Built,
): Built {
  const version = typeof json === "object" && json !== null && "version" in json ? json.version : 0;
  refuseNewerVersion(version, format.version, { name: "its pipeline", code: "newer-model", file });
  try {
    // Compiling a validator takes longer than this one use of it.
    return build(format.schema.parse(json, { jitless: true }));
  } catch (error) {
    // A pipeline may hold others, each with a version of its own.
    if (error instanceof UserError && error.code === "newer-model") {
      throw error;
    }
    if (error instanceof z.ZodError) {
      refuseNewerEntry(error, json, { file, entry: "pipeline" });
    }
    throw new UserError({
      code: "damaged-model",
      at: { file },
      message: `its pipeline is damaged: ${escapeControls(describeFault(error))}`,
      hint: "Copy the model again, or train it again.",
      cause: error,
    });
  }
}

export function describeFault(error: unknown): string {
  const issue = error instanceof z.ZodError ? error.issues[0] : undefined;
  if (issue !== undefined) {
    return `${issue.message} at ${issue.path.join(".") || "the top"}`;
  }
  if (error instanceof LatheError) {
    return error.reason;
  }
  return error instanceof Error ? error.message : String(error);
}
