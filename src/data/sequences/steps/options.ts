// Options that several series steps have.

import * as z from "zod";
import { ConfigError } from "../../../support/errors.js";
import { lengthOf, span } from "../../prepare/sequences/span.js";
import type { Series } from "../types.js";
import type { StepContext } from "./step.js";

export const timeSpan = z.union([z.number().positive(), span]);

export const channelList = z.array(z.string().min(1)).min(1);

export const aggregate = z.enum(["mean", "median", "sum", "min", "max", "first", "last"]);

/** A span in the unit of the series' times. */
export function spanOf(
  written: number | string,
  { clock }: Pick<Series, "clock">,
  context: StepContext,
): number {
  if ((clock === "number") !== (typeof written === "number")) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: context.path,
      message: `${written} does not suit steps that are ordered by ${clock}s`,
      hint:
        clock === "number"
          ? "Give a plain number, or name a column of times in data.sequence.orderBy."
          : "Give it a unit, as in 90s, 15m, 2h or 7d.",
    });
  }
  return lengthOf(written, { name: "", type: "time" }, context);
}
