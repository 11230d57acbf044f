import { sum } from "../metrics/arithmetic.js";
import { itemAt } from "../support/lists.js";
import type { Cost } from "./costs.js";
import { type InstructionFacts, type Measurement, PHASES, type Phase } from "./measure.js";

/** Of one step. */
export interface ProfileFigures extends Cost {
  /** An instruction's median over the repeats, or the sum of such medians. */
  readonly seconds: number;
  /** Of the whole step's seconds, from 0 to 1. */
  readonly share: number;
  readonly gigaflopsPerSecond: number | null;
  /** The most that many threads could gain, by Amdahl's law over the instructions. */
  readonly speedUp: number;
}

export interface ProfileSummary {
  readonly total: ProfileFigures;
  readonly phases: readonly (ProfileFigures & { readonly phase: Phase })[];
  /** One for each layer in each phase. */
  readonly layers: readonly (ProfileFigures & Pick<InstructionFacts, "phase" | "layer">)[];
  /** In the order in which they run. */
  readonly instructions: readonly (ProfileFigures & InstructionFacts)[];
}

type Timed = InstructionFacts & { readonly seconds: number };

export function summarise({ instructions, repeats }: Measurement): ProfileSummary {
  const timed = instructions.map((facts, index) => ({
    ...facts,
    seconds: median(repeats.map((seconds) => itemAt(seconds, index))),
  }));
  const stepSeconds = sum(timed.map(({ seconds }) => seconds));
  const phases = PHASES.map((phase) => ({
    phase,
    members: timed.filter((instruction) => instruction.phase === phase),
  })).filter(({ members }) => members.length > 0);

  const layers = phases.flatMap(({ phase, members }) =>
    [...new Set(members.map(({ layer }) => layer))].map((layer) => {
      const own = members.filter((instruction) => instruction.layer === layer);
      return { phase, layer, ...addUp(own, stepSeconds) };
    }),
  );
  return {
    total: addUp(timed, stepSeconds),
    phases: phases.map(({ phase, members }) => ({ phase, ...addUp(members, stepSeconds) })),
    layers,
    instructions: timed.map((one) => ({ ...one, ...addUp([one], stepSeconds) })),
  };
}

function addUp(members: readonly Timed[], stepSeconds: number): ProfileFigures {
  const seconds = sum(members.map((member) => member.seconds));
  const counts = members.map((member) => member.flops);
  const flops = counts.every((count) => count !== null) ? sum(counts) : null;
  const spreadSeconds = sum(members.map((member) => member.seconds / member.speedUp));
  return {
    seconds,
    share: stepSeconds > 0 ? seconds / stepSeconds : 0,
    flops,
    gigaflopsPerSecond: flops === null || seconds === 0 ? null : flops / seconds / 1e9,
    speedUp: spreadSeconds > 0 ? seconds / spreadSeconds : 1,
    bytesRead: sum(members.map((member) => member.bytesRead)),
    bytesWritten: sum(members.map((member) => member.bytesWritten)),
  };
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = (sorted.length - 1) / 2;
  return (itemAt(sorted, Math.floor(middle)) + itemAt(sorted, Math.ceil(middle))) / 2;
}
