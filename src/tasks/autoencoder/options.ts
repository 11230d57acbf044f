import * as z from "zod";

/** The layer that `lathe export` takes for the code, unless it is told another. */
export const CODE_LAYER = "code";

const classList = z.array(z.union([z.string(), z.number(), z.boolean()])).min(1);

const anomalyOptions = z.strictObject({
  normal: classList.optional().describe("The normal classes. Every other one is anomalous."),
  anomalous: classList.optional().describe("The anomalous classes. Every other one is normal."),
  trainOnAnomalous: z
    .boolean()
    .optional()
    .describe("Keeps the anomalous classes in the training and validation splits. Default false."),
  quantile: z
    .number()
    .positive()
    .max(1)
    .default(0.99)
    .describe("The share of the normal validation examples that the threshold lets pass."),
});

export type AnomalyOptions = z.output<typeof anomalyOptions>;

export const autoencoderOptions = z.strictObject({
  anomaly: anomalyOptions.prefault({}).describe("What counts as an anomaly."),
});

/** Undefined if the options name no classes. */
export function anomalyRule({
  normal,
  anomalous,
}: AnomalyOptions): ((label: string) => boolean) | undefined {
  const listed = normal ?? anomalous;
  if (listed === undefined) {
    return undefined;
  }
  const labels = new Set(listed.map(String));
  return (label) => labels.has(label) === (normal === undefined);
}
