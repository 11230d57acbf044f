import { escapeControls, UserError } from "../../../support/errors.js";

const SHOWN_LINES = 10;
const LONGEST_SHOWN_LINE = 300;

/** What an environment did wrong. */
export interface Fault {
  readonly code: string;
  /** Follows the environment's name: "gave a reward of NaN". */
  readonly deed: string;
  readonly hint: string;
}

/** Carries a fault to whoever knows the environment's name and how far it had come. */
export class FaultError extends Error {
  constructor(readonly fault: Fault) {
    super(fault.deed);
  }
}

export interface Circumstances {
  /** As in `module "walk.js"`. */
  readonly name: string;
  /** As in "at step 3 of the episode with seed 7". */
  readonly moment: string;
  readonly printed: string;
}

export function explainFault(
  { code, deed, hint }: Fault,
  { name, moment, printed }: Circumstances,
): UserError {
  const lines = printed
    .split(/\r?\n/)
    .filter((line) => line.trim() !== "")
    .slice(-SHOWN_LINES)
    .map((line) => `  ${escapeControls(line.slice(0, LONGEST_SHOWN_LINE))}`);
  return new UserError({
    code,
    message: `${moment}, the environment ${name} ${deed}`,
    hint,
    details: lines.length > 0 ? ["It last printed:", ...lines] : undefined,
  });
}
