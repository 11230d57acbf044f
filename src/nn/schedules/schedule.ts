import * as z from "zod";
import type { Definition } from "../../support/registry.js";

/** What schedules know of a run. */
export interface Clock {
  readonly stepsPerEpoch: number;
  readonly epochs: number;
  /** The steps behind an updater state that another run left. Schedules do not count them. */
  readonly priorSteps?: number;
  /** Where a step stands in a schedule that spans the run, if a time limit hurries it. */
  readonly placeOf?: (step: number) => number;
  /** The epochs finished so far. */
  readonly history: readonly { readonly loss: number; readonly validationLoss?: number }[];
}

/** What the learning rate is multiplied by at a step. The first step of training is 0. */
export type RateCurve = (step: number) => number;

/** Keeps no state, so a resumed run needs only the clock. */
export interface Schedule<Options = unknown> extends Definition<Options> {
  /** The curve looks at the clock's history, and holds only for the epoch that follows it. */
  readonly readsHistory: boolean;
  /** Whether the curve changes with the clock's number of epochs. */
  dependsOnLength(options: Options): boolean;
  curve(options: Options, clock: Clock): RateCurve;
}

const timeUnit = z.enum(["step", "epoch"]);
type TimeUnit = z.output<typeof timeUnit>;

export function perOption(usual: TimeUnit): z.ZodDefault<typeof timeUnit> {
  return timeUnit.default(usual).describe("Whether time is counted in steps or in epochs.");
}

export const lengthOption = z
  .int()
  .positive()
  .optional()
  .describe("The time that it takes. Defaults to the whole run.");

export function shareOption(usual: number, description: string): z.ZodDefault<z.ZodNumber> {
  return z.number().min(0).max(1).default(usual).describe(description);
}

interface Timed {
  readonly per: TimeUnit;
}

/** A schedule that is a function of the steps or epochs done. */
export function defineTimedSchedule<Options extends Timed>({
  at,
  ...definition
}: Definition<Options> & { at(time: number, options: Options): number }): Schedule<Options> {
  return {
    ...definition,
    readsHistory: false,
    dependsOnLength: () => false,
    curve: (options, clock) => byStep(options, clock, (time) => at(time, options)),
  };
}

/** A timed schedule that has an end: its `length`, or else that of the run. */
export function defineSpanningSchedule<Options extends Timed & { readonly length?: number }>({
  at,
  ...definition
}: Definition<Options> & {
  at(time: number, length: number, options: Options): number;
}): Schedule<Options> {
  return {
    ...definition,
    readsHistory: false,
    dependsOnLength: ({ length }) => length === undefined,
    curve(options, clock) {
      const wholeRun = clock.epochs * (options.per === "step" ? clock.stepsPerEpoch : 1);
      const length = options.length ?? wholeRun;
      const curve = byStep(options, clock, (time) => at(time, length, options));
      const placeOf = options.length === undefined ? clock.placeOf : undefined;
      return placeOf === undefined ? curve : (step) => curve(placeOf(step));
    },
  };
}

function byStep({ per }: Timed, { stepsPerEpoch }: Clock, at: (time: number) => number): RateCurve {
  return per === "step" ? at : (step) => at(Math.floor(step / stepsPerEpoch));
}

/** Half a cosine wave, as `progress` goes from 0 to 1. It stays at `to` after that. */
export function glide(from: number, to: number, progress: number): number {
  return to + ((from - to) * (1 + Math.cos(Math.PI * Math.min(progress, 1)))) / 2;
}
