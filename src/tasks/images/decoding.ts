import { DataLog, type RowProblem } from "../../data/log.js";
import { describePlace, escapeControls, UserError } from "../../support/errors.js";
import type { SharedOptions } from "../kinds/options.js";

const MOST_NAMED = 10;

/** Runs `decode` to its end before any refusal, so that one error names all the bad images. */
export async function namingEveryBadImage<Result>(
  { onBadRow, rejects }: SharedOptions["data"],
  log: DataLog,
  decode: (log: DataLog) => Promise<Result>,
): Promise<Result> {
  if (onBadRow === "skip" || rejects !== undefined) {
    return decode(log);
  }
  const problems: RowProblem[] = [];
  const collector = { path: "", add: (problem: RowProblem): unknown => problems.push(problem) };
  const result = await decode(new DataLog({ rejects: collector, meter: log.meter }));
  const [first, ...others] = problems;
  if (first !== undefined) {
    log.reject({ ...first, message: first.message + describeOthers(others) });
  }
  return result;
}

function describeOthers(others: readonly RowProblem[]): string {
  if (others.length === 0) {
    return "";
  }
  const places = others.slice(0, MOST_NAMED).map(({ at }) => escapeControls(describePlace(at)));
  const more = others.length > MOST_NAMED ? ` and ${others.length - MOST_NAMED} more` : "";
  return `; also unreadable: ${places.join("; ")}${more}`;
}

export function refuseNoImages(count: number, file: string, log: DataLog, noun = "image"): void {
  if (count === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file },
      message: `no ${noun} is left to train on`,
      hint: log.explainFirstRejected() ?? `Give more ${noun}s, or hold fewer out.`,
    });
  }
}
