// DataVec's ReduceSequenceByWindowTransform as a `reduceWindows` step.

import * as z from "zod";
import { writeConstant, writeName } from "../../data/expressions/write.js";
import type { Column } from "./columns.js";
import { javaObject, Refusal, readFields, translateObject, translatorFor } from "./objects.js";
import { action, type Plan } from "./plan.js";
import { finishOutput, type Output, planOutput, planOutputs, readReducer } from "./reducer.js";
import { millisecondsOf, timeUnit } from "./time-transforms.js";

interface Spacing {
  readonly every: number;
  /** Any time at which a window starts. */
  readonly start: number;
  /** How much later DataVec reports a window's bounds than they are. */
  readonly shift: number;
}

const amount = z.int().positive();

const windowFields = z.object({
  timeColumn: z.string(),
  windowSize: amount,
  windowSizeUnit: timeUnit,
  addWindowStartTimeColumn: z.boolean().default(false),
  addWindowEndTimeColumn: z.boolean().default(false),
  excludeEmptyWindows: z.boolean().default(false),
});

const spacing = translatorFor<{ size: number; clock: Column }, Spacing>();

const SPACINGS = {
  TimeWindowFunction: spacing(
    { offsetAmount: z.int().default(0), offsetUnit: timeUnit.nullish() },
    ({ offsetAmount, offsetUnit }, { size, clock }) => {
      if ((clock.zone ?? "UTC") !== "UTC") {
        throw new Refusal(`windows in the time zone ${clock.zone} have no counterpart`);
      }
      const shift = offsetUnit ? millisecondsOf(offsetAmount, offsetUnit) % size : 0;
      return { every: size, start: -shift, shift };
    },
  ),
  // DataVec ends these windows on multiples of the separation, whatever their offset.
  OverlappingTimeWindowFunction: spacing(
    { windowSeparation: amount, windowSeparationUnit: timeUnit },
    (given, { size }) => {
      return {
        every: millisecondsOf(given.windowSeparation, given.windowSeparationUnit),
        start: -size,
        shift: 0,
      };
    },
  ),
};

/** A window's start or end is the same in all its rows, so these reductions give it as it is. */
const PICKS = ["TakeFirst", "TakeLast", "Min", "Max"];

export const reduceByWindow = action(
  { reducer: z.unknown(), windowFunction: z.unknown() },
  (given, plan) => {
    const { by, step } = plan.inSequences();
    const reducer = translateObject({ Reducer: readReducer }, given.reducer, null);
    const window = readFields(windowFields, javaObject(given.windowFunction).fields);
    const clock = plan.settle(window.timeColumn);
    const size = millisecondsOf(window.windowSize, window.windowSizeUnit);
    const spaced = translateObject(SPACINGS, given.windowFunction, { size, clock });
    const { every } = spaced;
    const offset = ((spaced.start % every) + every) % every;

    const outputs = planOutputs(plan, reducer, (key) => {
      return [planOutput(plan, key, "TakeFirst", key.name)];
    });
    const start = plan.unusedName("windowStart");
    const end = plan.unusedName("windowEnd");
    plan.emit("reduceWindows", {
      ...{ by, time: clock.name, size, every, ...(offset > 0 && { offset }) },
      ...{ keepEmpty: !window.excludeEmptyWindows, start, end, step },
      reduce: outputs.map(({ options }) => options),
    });
    replaceColumns(plan, outputs);
    const reported = (bound: string): string =>
      `toTime(toNumber(${writeName(bound)}) + ${writeConstant(spaced.shift)}, null, "UTC")`;
    if (window.addWindowStartTimeColumn) {
      addBound(plan, "windowStartTime", reported(start), reducer.opsOf("windowStartTime"));
    }
    if (window.addWindowEndTimeColumn) {
      addBound(plan, "windowEndTime", reported(end), reducer.opsOf("windowEndTime"));
    }
    plan.emit("removeColumns", [start, end]);
  },
);

function replaceColumns(plan: Plan, outputs: readonly Output[]): void {
  plan.columns = outputs.map(({ column }) => column);
  for (const output of outputs) {
    finishOutput(plan, output);
  }
}

function addBound(plan: Plan, javaName: string, value: string, ops: readonly string[]): void {
  for (const op of ops) {
    if (!PICKS.includes(op)) {
      throw new Refusal(`the reduction ${op} of ${javaName} has no counterpart`);
    }
    const name = `${op.toLowerCase()}(${javaName})`;
    plan.add({ name, type: "time", zone: "UTC" }, value);
  }
}
