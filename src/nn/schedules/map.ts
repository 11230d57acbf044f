import * as z from "zod";
import { defineTimedSchedule, perOption } from "./schedule.js";

const factorsByTime = z
  .record(z.string(), z.number().nonnegative())
  .refine((factors) => Object.keys(factors).every((time) => /^(0|[1-9]\d{0,8})$/.test(time)), {
    error: "expected whole numbers as keys",
    params: { hint: "Write the steps or epochs done, as in { 10: 0.5, 20: 0.1 }." },
  });

export const map = defineTimedSchedule({
  name: "map",
  description: "Takes the factor of the latest time reached, and 1 before the first.",
  options: z.strictObject({
    factors: factorsByTime.describe(
      "By the steps or epochs done, the share of the rate from then on.",
    ),
    per: perOption("epoch"),
  }),
  at(time, { factors }) {
    let reached = 1;
    // Keys that are whole numbers come in rising order.
    for (const start in factors) {
      if (Number(start) > time) {
        break;
      }
      reached = factors[start] ?? reached;
    }
    return reached;
  },
});
