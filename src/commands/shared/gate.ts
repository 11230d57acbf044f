import * as Flags from "@oclif/core/flags";
import { repeatable } from "./flags.js";

const UNMET_REQUIREMENT_STATUS = 1;

export const requireFlag = Flags.string({
  ...repeatable,
  helpValue: "'METRIC>=LIMIT'",
  summary: "Exit with 1 unless a metric keeps this limit",
});

interface Verdicts {
  readonly requirements: readonly { readonly passed: boolean }[];
  readonly baseline?: { readonly passed: boolean };
}

/** Call it before the report, so that the status stands even if the reader has left. */
export function setGateStatus({ requirements, baseline }: Verdicts): void {
  if (requirements.some(({ passed }) => !passed) || baseline?.passed === false) {
    process.exitCode = UNMET_REQUIREMENT_STATUS;
  }
}
