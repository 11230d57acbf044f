// What a profile times: a step of training, or a batch of predictions.

import type { CompiledProgram } from "../compiler/compile.js";
import { Predictor } from "../compiler/predictor.js";
import type { Session } from "../engine/session.js";
import { sum } from "../metrics/arithmetic.js";
import type { ModelContents } from "../model/zip.js";
import { type Examples, Learner, type LearnerSetup } from "../training/learner.js";

export interface SubjectSettings {
  readonly batchSize?: number | undefined;
  readonly threads?: number | undefined;
}

/** A session whose buffers hold one batch. */
export interface Subject {
  readonly session: Session;
  readonly program: CompiledProgram;
  /** Those that make up one step, in order. */
  readonly entries: readonly string[];
  readonly batchSize: number;
  /** Parameters, gradients, updater state, the batch and its activations. */
  readonly memoryBytes: number;
}

/** The inputs are zeros: a zip holds no rows. */
export function predictionSubject(
  { graph, weights }: ModelContents,
  settings: SubjectSettings,
): Subject {
  const { session, program, batchSize } = new Predictor(graph, weights, settings);
  return {
    session,
    program,
    entries: [...program.entries.keys()],
    batchSize,
    memoryBytes: sum(program.buffers.map(({ bytes }) => bytes)),
  };
}

export async function trainingSubject(
  setup: Omit<LearnerSetup, keyof SubjectSettings>,
  examples: Examples,
  settings: SubjectSettings,
): Promise<Subject> {
  const { threads, batchSize = Math.min(setup.options.batchSize, examples.rows) } = settings;
  const learner = new Learner({ ...setup, threads, batchSize });
  // One real step leaves a batch, the learning rates and the random key in their buffers.
  const loop = learner.trainingLoop(withAtLeast(batchSize, examples));
  const stepsPerEpoch = Math.ceil(examples.rows / batchSize);
  const schedule = learner.schedule(0, 1, {
    stepsPerEpoch,
    epochs: setup.options.epochs,
    history: [],
  });
  await loop.run({ first: 0, count: 1, schedule, record: new Float32Array(1) });
  const { program, memory } = learner.compiled;
  return {
    session: learner.session,
    program,
    entries: ["gradients", "update"],
    batchSize,
    memoryBytes: memory.totalBytes,
  };
}

/** Repeats the rows if they do not fill a batch. */
function withAtLeast(rows: number, examples: Examples): Examples {
  if (examples.rows >= rows) {
    return examples;
  }
  function repeatEach<Values extends Float32Array | Int32Array | Uint8Array>(
    arrays: Readonly<Record<string, Values>>,
  ): Record<string, Values> {
    const entries = Object.entries(arrays).map(([name, values]) => {
      const length = (values.length / examples.rows) * rows;
      const repeated = new (values.constructor as new (length: number) => Values)(length);
      for (let start = 0; start < length; start += values.length) {
        repeated.set(values.subarray(0, length - start), start);
      }
      return [name, repeated] as const;
    });
    return Object.fromEntries(entries);
  }
  return { rows, inputs: repeatEach(examples.inputs), targets: repeatEach(examples.targets) };
}
