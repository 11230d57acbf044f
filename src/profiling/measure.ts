import { setImmediate } from "node:timers/promises";
import type { Step } from "../compiler/step.js";
import { itemAt, valueAt } from "../support/lists.js";
import { type Cost, costOf } from "./costs.js";
import { type Parallelism, parallelismOf } from "./parallelism.js";
import type { Subject } from "./subject.js";

export const PHASES = ["forward", "backward", "update"] as const;

export type Phase = (typeof PHASES)[number];

export interface InstructionFacts extends Cost, Parallelism {
  readonly phase: Phase;
  readonly kernel: string;
  /** The graph's ops that were fused into it. */
  readonly ops: readonly string[];
  /** The layer that is charged for it. Null for work that layers share, such as an update. */
  readonly layer: string | null;
  /** Other layers that have ops in it. */
  readonly fusedLayers: readonly string[];
}

export interface Measurement {
  readonly instructions: readonly InstructionFacts[];
  /** For each repeat, the seconds that each instruction took. */
  readonly repeats: readonly (readonly number[])[];
}

interface Rounds {
  /** Those of the subject's session. */
  readonly threads: number;
  readonly warmup: number;
  readonly repeats: number;
  readonly signal?: AbortSignal | undefined;
}

export async function measure(subject: Subject, rounds: Rounds): Promise<Measurement> {
  const { session, entries, sizes } = subject;
  const repeats: number[][] = [];
  for (let round = -rounds.warmup; round < rounds.repeats; round++) {
    const seconds = entries.flatMap((entry) => [...session.time(entry, sizes)]);
    if (round >= 0) {
      repeats.push(seconds);
    }
    // Lets an interrupt through.
    await setImmediate();
    rounds.signal?.throwIfAborted();
  }
  const instructions = entries.flatMap((entry) => describeEntry(subject, entry, rounds.threads));
  return { instructions, repeats };
}

function describeEntry(subject: Subject, entry: string, threads: number): InstructionFacts[] {
  const { program, sizes } = subject;
  const parallelism = parallelismOf(subject, entry, threads);
  let phase: Phase = entry === "update" ? "update" : "forward";
  return valueAt(program.steps, entry).map((step, index) => {
    // A bare copy has no nodes, and stays in the phase of the step before it.
    if (phase !== "update" && step.nodes.length > 0) {
      phase = step.nodes.some(({ origin }) => origin.backward) ? "backward" : "forward";
    }
    const kernel = step.call?.kernel ?? "map";
    const ops = [...new Set(step.nodes.map(({ op }) => op.name))];
    const [layer = null, ...fusedLayers] = layersOf(step, kernel);
    return {
      phase,
      kernel,
      ops: ops.length > 0 ? ops : ["copy"],
      layer,
      fusedLayers,
      ...costOf(step, sizes),
      ...itemAt(parallelism, index),
    };
  });
}

/** The layer of the kernel's own op comes first, since the fused ones cost little beside it. */
function layersOf({ nodes }: Step, kernel: string): string[] {
  const ordered = [...nodes.filter(({ op }) => op.name === kernel), ...nodes];
  return [...new Set(ordered.map(({ origin }) => origin.layer))].filter((layer) => layer !== "");
}
