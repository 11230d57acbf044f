// What a profile times: a step of training, or a batch of predictions.

import type { CompiledProgram } from "../compiler/compile.js";
import { Predictor } from "../compiler/predictor.js";
import type { TensorRunner } from "../compiler/tensor-runner.js";
import type { Session, Sizes } from "../engine/session.js";
import { BATCH, TIME } from "../graph/dims.js";
import { LENGTHS, longestOf } from "../graph/series.js";
import { sum } from "../metrics/arithmetic.js";
import type { ModelContents } from "../model/zip.js";
import { range } from "../support/lists.js";
import { selectRows } from "../training/examples.js";
import { type Examples, Learner, type LearnerSetup } from "../training/learner.js";
import { sizesOf } from "../training/series-layout.js";

/** For a size that an imported model leaves open, other than the batch. */
const OPEN_SIZE = 64;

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
  /** The values of the Program's symbols for that batch. */
  readonly sizes: Sizes;
  /** Parameters, gradients, updater state, the batch and its activations. */
  readonly memoryBytes: number;
}

/** The inputs are zeros: a zip holds no rows. Series fill the time axis. */
export function predictionSubject(
  { graph, weights }: ModelContents,
  settings: SubjectSettings,
): Subject {
  const { runner, inputs } = new Predictor(graph, weights, settings);
  const { session, program, rows: batchSize } = runner;
  const sizes = Object.fromEntries(program.symbols.map(({ name, limit }) => [name, limit]));
  // A network for one fixed length has it as its input's first axis.
  const fixedLength = Object.values(inputs).find(({ shape }) => shape.length > 1)?.shape[0];
  runner.input(LENGTHS, "int32")?.fill(sizes[TIME] ?? fixedLength ?? 1);
  return {
    session,
    program,
    entries: [...program.entries.keys()],
    batchSize,
    sizes,
    memoryBytes: sum(program.buffers.map(({ bytes }) => bytes)),
  };
}

/** The same for an imported model. */
export function tensorSubject(runner: TensorRunner, settings: SubjectSettings): Subject {
  const dims = [...runner.inputs.values()].flatMap(({ shape }) => shape);
  const symbols = dims.filter((dim) => typeof dim === "string");
  const open = Object.fromEntries(symbols.map((symbol) => [symbol, OPEN_SIZE]));
  const hasBatch = symbols.includes(BATCH);
  const batchSize = hasBatch ? (settings.batchSize ?? runner.rowsAtOnce(open)) : 1;
  const { session, program, limits: sizes } = runner.open({ ...open, [BATCH]: batchSize });
  const memoryBytes = sum(program.buffers.map(({ bytes }) => bytes));
  return { session, program, entries: [...program.entries.keys()], batchSize, sizes, memoryBytes };
}

export async function trainingSubject(
  setup: Omit<LearnerSetup, keyof SubjectSettings>,
  examples: Examples,
  settings: SubjectSettings,
): Promise<Subject> {
  const { threads, batchSize = Math.min(setup.options.batchSize, examples.rows) } = settings;
  const learner = new Learner({
    ...setup,
    threads,
    batchSize,
    longest: longestOf(examples.offsets),
  });
  // Rows are repeated if they do not fill a batch.
  const repeated = range(batchSize).map((row) => row % examples.rows);
  const filled =
    examples.rows < batchSize ? selectRows(setup.network, examples, repeated) : examples;
  // One real step leaves a batch, the learning rates and the random key in their buffers.
  const loop = learner.trainingLoop(filled);
  const { stepsPerEpoch } = loop;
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
    sizes: sizesOf(loop.batchAt(0)),
    memoryBytes: memory.bufferBytes,
  };
}
