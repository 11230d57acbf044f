// The pipeline.json of a policy.

import * as z from "zod";
import { parseStored } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import type { Spaces } from "../../rl/environments/environment.js";
import { type PixelOptions, pixelOptions } from "../../rl/pixels/options.js";
import type { Choice } from "../../support/registry.js";
import { POLICY } from "./kind.js";

const POLICY_VERSION = 1;
const LONGEST_SIDE = 16_384;

const names = z.array(z.string()).readonly().optional();
const limits = z.array(z.number()).min(1).readonly();

const observations = z
  .object({
    shape: z.array(z.int().positive()).min(1).readonly(),
    dtype: z.enum(["float32", "uint8"]),
    names,
    frames: z.int().positive().optional(),
  })
  .refine((space) => space.names === undefined || space.shape.join() === `${space.names.length}`);

const actions = z.union([
  z
    .object({ kind: z.literal("discrete"), count: z.int().positive(), names })
    .refine((space) => space.names === undefined || space.names.length === space.count),
  z
    .object({ kind: z.literal("continuous"), low: limits, high: limits })
    .refine(({ low, high }) => low.length === high.length),
]);

const policyKeys = z.strictObject({
  version: z.literal(POLICY_VERSION),
  kind: z.literal(POLICY),
  agent: z.string(),
  scores: z.enum(["values", "logits"]),
  spaces: z.strictObject({ observations, actions }),
  environment: z.record(z.string(), z.unknown()),
  pixels: pixelOptions.optional(),
  frameShape: z.array(z.int().positive().max(LONGEST_SIDE)).readonly().optional(),
});

const storedPolicy = policyKeys.refine(
  ({ pixels, frameShape }) => (pixels === undefined) === (frameShape === undefined),
);

export interface PolicyFacts {
  /** The name of the agent that trained it. */
  readonly agent: string;
  /** What the network takes and gives: the observations are those after the pixel steps. */
  readonly spaces: Spaces;
  /** As `{ name: options }`, with files inlined. Of one that runs code, the options are `{}`. */
  readonly environment: Choice;
  /** The config's `pixels`, with its defaults filled in. */
  readonly pixels: PixelOptions | undefined;
  /** The shape of the environment's own observations, before the pixel steps. */
  readonly frameShape: readonly number[];
}

export type StoredPolicy = z.infer<typeof storedPolicy>;

export function storePolicy(facts: PolicyFacts): StoredPolicy {
  const { agent, spaces, environment, pixels, frameShape } = facts;
  // Parsing drops whatever else the spaces carry, such as an environment's own state.
  return storedPolicy.parse({
    version: POLICY_VERSION,
    kind: POLICY,
    agent,
    scores: agent === "dqn" ? "values" : "logits",
    spaces: { observations: spaces.observations, actions: spaces.actions },
    environment,
    ...(pixels && { pixels, frameShape }),
  });
}

export function readPolicy({
  pipeline,
  file,
}: Pick<SavedModel, "pipeline" | "file">): StoredPolicy {
  return parseStored(storedPolicy, pipeline, { file, entry: "pipeline.json" });
}
