import type { Findings, RequirementResult } from "../../metrics/findings.js";
import { type Evidence, Examination } from "../../metrics/gates/examination.js";
import type { Seeded } from "../../metrics/gates/intervals.js";
import type { Requirement } from "../../metrics/requirements.js";
import type { Scorecard } from "../../metrics/scorecard.js";
import { slicedColumnOf } from "./vocabulary.js";

export interface Judgement extends Findings {
  readonly requirements: readonly RequirementResult[];
}

interface Questions extends Seeded {
  readonly requirements: readonly Requirement[];
  /** Columns to slice by, besides those that the requirements name. */
  readonly slice?: readonly string[] | undefined;
}

export function columnsToSlice({ requirements, slice = [] }: Omit<Questions, "seed">): string[] {
  return [...new Set([...slice, ...requirements.flatMap(slicedColumnOf)])];
}

/** The intervals, the slices, and how each requirement fares. */
export async function judge(evidence: Evidence, questions: Questions): Promise<Judgement> {
  const examination = new Examination(evidence, questions);
  const whole = await examination.estimates();
  const slices = [];
  for (const column of columnsToSlice(questions)) {
    slices.push(await examination.slice(column));
  }
  const requirements = [];
  for (const requirement of questions.requirements) {
    requirements.push(await examination.check(requirement));
  }
  return {
    ...(whole && { intervals: whole.intervals, bootstrap: whole.bootstrap }),
    ...(slices.length > 0 && { slices }),
    ...(evidence.drift && { drift: evidence.drift }),
    requirements,
  };
}

/** Makes the rows that share a cell one unit. An empty cell ties its row to no other. */
export function inGroups(scorecard: Scorecard, cells: readonly string[] | undefined): Scorecard {
  if (cells === undefined) {
    return scorecard;
  }
  const firstRows = new Map<string, number>();
  const ids = cells.map((cell, row) => {
    const first = firstRows.get(cell.trim()) ?? row;
    firstRows.set(cell.trim(), first);
    return cell.trim() === "" ? row : first;
  });
  return { ...scorecard, units: { kind: "group", ids } };
}
