import * as z from "zod";
import { type Definition, Registry } from "../../support/registry.js";

const density = z
  .number()
  .positive()
  .max(1)
  .default(0.1)
  .describe("The share of the values to send at each step: 1 minus the sparsity.");

const residualClip = z
  .number()
  .nonnegative()
  .default(0)
  .describe("The most that is left of a sent value, in units of about a threshold. 0: no limit.");

const threshold = z.number().positive();

/** All that any encoding takes. */
export interface EncodingOptions {
  readonly density?: number;
  readonly threshold?: number;
  readonly residualClip?: number;
}

/** In the order of `Encoding` in native/algorithms/update_coding.h. */
export const encodings = new Registry<Definition<EncodingOptions>>("encoding", [
  {
    name: "dense",
    description: "Sends every gradient as it is, so that training equals that on one machine.",
    options: z.strictObject({}),
  },
  {
    name: "fixedThreshold",
    description: "Sends the values that reach a given threshold, coarsely rounded.",
    options: z.strictObject({
      threshold: threshold.default(0.001).describe("The least magnitude that is sent."),
      residualClip,
    }),
  },
  {
    name: "adaptiveThreshold",
    description:
      "Like fixedThreshold, but each threshold moves a little a step, towards a density.",
    options: z.strictObject({
      threshold: threshold.default(0.001).describe("Where the thresholds start."),
      density,
      residualClip,
    }),
  },
  {
    name: "threshold",
    description:
      "Sends rounded values, with the thresholds that give a target sparsity at each step.",
    options: z.strictObject({ density, residualClip }),
  },
  {
    name: "topK",
    description: "Sends the largest values of each parameter, in full precision.",
    options: z.strictObject({ density }),
  },
]);
