import * as z from "zod";

const count = z.int().positive();
const share = z.number().min(0).max(1);

const epsilonOptions = z.strictObject({
  start: share.default(1).describe("The chance at the first step."),
  end: share.default(0.05).describe("The chance from `steps` on."),
  steps: count.default(10_000).describe("The steps that it takes, in a straight line."),
});

export const dqnOptions = z.strictObject({
  replaySize: z
    .int()
    .min(2)
    .default(100_000)
    .describe("How many of the latest observations are kept to learn from."),
  warmUp: z
    .int()
    .nonnegative()
    .default(1000)
    .describe("The first steps, which act at random and learn nothing."),
  batchSize: count.default(64).describe("The remembered steps in each update."),
  trainPeriod: count.default(4).describe("The steps from one update to the next."),
  targetUpdatePeriod: count
    .default(250)
    .describe("The steps between copies of the network to the target network."),
  double: z
    .boolean()
    .default(false)
    .describe("The network picks the next action, and the target network values it."),
  duelling: z
    .boolean()
    .default(false)
    .describe("Learns a state's value and each action's advantage in heads of their own."),
  nSteps: count
    .max(1000)
    .default(5)
    .describe("The rewards that are added up before the target network's estimate."),
  gamma: share.default(0.99).describe("What a reward is worth for each step that it lies ahead."),
  rewardScale: z
    .number()
    .positive()
    .default(1)
    .describe("Multiplies rewards for learning. Reported returns are not scaled."),
  errorClamp: z
    .union([z.number().positive(), z.literal(false)])
    .default(10)
    .describe("A larger error pulls no harder than this (Huber's loss)."),
  epsilon: epsilonOptions.prefault({}).describe("The chance of a random action."),
});

export type DqnOptions = z.output<typeof dqnOptions>;

/** The chance of a random action after so many steps. */
export function epsilonAt(step: number, { warmUp, epsilon }: DqnOptions): number {
  if (step < warmUp) {
    return 1;
  }
  const { start, end, steps } = epsilon;
  return step >= steps ? end : start + ((end - start) * step) / steps;
}
