// What is fitted on the validation split after the weights, as decision.json holds it.

import * as z from "zod";

const probability = z.number().min(0).max(1);

const isotonicCurve = z
  .strictObject({ logOdds: z.array(z.number()).min(1), probabilities: z.array(probability) })
  .refine(({ logOdds, probabilities }) => logOdds.length === probabilities.length);

const plattCurve = z.strictObject({ slope: z.number(), intercept: z.number() });

const temperatureCurve = z.strictObject({ temperature: z.number().positive() });

const curve = z.union([temperatureCurve, plattCurve, isotonicCurve]);

/** Takes the log-odds of a yes to a probability. */
export type Curve = z.infer<typeof curve>;
export type IsotonicCurve = z.infer<typeof isotonicCurve>;
export type PlattCurve = z.infer<typeof plattCurve>;

export const storedDecision = z.strictObject({
  /** Divides the logarithms of all classes' probabilities. */
  temperature: z.number().positive().optional(),
  /** One for each class or label, or for the second of two classes. Null changes nothing. */
  curves: z.array(curve.nullable()).optional(),
  /** One for each label, or for the positive class. */
  thresholds: z.array(probability).optional(),
  /** How far the interval reaches on either side of the prediction. */
  margin: z.number().nonnegative().optional(),
});

/** One target's decision. */
export type Decision = z.infer<typeof storedDecision>;

/** Says why a part of a decision is not what was asked for. */
export type Warn = (code: string, message: string) => void;
