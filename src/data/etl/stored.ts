import * as z from "zod";
import { storedScaling } from "../normalizers/scaling.js";
import { storedField } from "../schema/field.js";
import type { StoredPipeline } from "../stored.js";

export const storedEtl = z.strictObject({
  /** Every column of the rows that it was fitted on. */
  schema: z.array(storedField),
  /** The columns whose cells must be valid even if no step reads them. */
  declared: z.array(z.string()),
  /** Targets and weights. They pass through, and later rows may lack them. */
  withheld: z.array(z.string()),
  steps: z.array(z.strictObject({ name: z.string(), options: z.unknown(), state: z.unknown() })),
  /** `fill` replaces a missing value, which otherwise stays missing. */
  scaled: z.array(
    z.strictObject({ name: z.string(), fill: z.number().optional(), scaling: storedScaling }),
  ),
});

/** All that the ETL has learnt when it runs without a network. */
export type StoredEtl = z.infer<typeof storedEtl>;

/** The part of a model's pipeline that ends in the network's features. */
export function etlOfModel({ schema, targets, weights, steps, inputs }: StoredPipeline): StoredEtl {
  const features = inputs.flatMap((input) => (input.encoding === "values" ? input.features : []));
  const withheld = [
    ...targets.map(({ name }) => name),
    ...(weights === undefined ? [] : [weights]),
  ];
  // A column that several inputs share is written once, as the first of them takes it.
  const scaled = [...new Map(features.toReversed().map((one) => [one.name, one])).values()];
  return { schema, declared: [], withheld, steps, scaled };
}
