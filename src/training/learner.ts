import type { BatchLoop, BatchLoopSetup } from "../engine/batch-loop.js";
import { reinterpret } from "../engine/dtype.js";
import { requireMemory } from "../engine/memory.js";
import type { Feed } from "../engine/native-types.js";
import { Session } from "../engine/session.js";
import { LENGTHS } from "../graph/series.js";
import type { Weights } from "../graph/stored.js";
import type { Network } from "../nn/network.js";
import { initialValues } from "../nn/parameters.js";
import { RANDOM_KEY } from "../nn/trace.js";
import { valueAt } from "../support/lists.js";
import { type Examples, feedsOf } from "./examples.js";
import { firstNonFinite } from "./finite.js";
import { FlatBuffers } from "./flat-buffers.js";
import type { TrainingOptions } from "./options.js";
import { compileTraining, LOSS, type TrainingProgram } from "./training-program.js";
import { type Clock, FACTORS, PARAMETERS } from "./update.js";

export type { Examples };

export interface LearnerSetup {
  readonly network: Network;
  readonly options: TrainingOptions;
  readonly seed: number;
  readonly threads?: number;
  /** The most rows in a batch. */
  readonly batchSize: number;
  /** The most steps in a series, if the rows are series. */
  readonly longest?: number;
  /** Where to start from. Parameters that it lacks are initialised from the seed. */
  readonly weights?: Weights;
  /** The Program may be run on parts of batches, whose gradients are then combined. */
  readonly takesParts?: boolean;
}

/** What lasts from step to step: the parameters, each kind of updater state, and carried state. */
export type LearnerState = ReadonlyMap<string, Float32Array>;

/** A network in the engine, with its weights and its updater's state. */
export class Learner {
  readonly session: Session;
  readonly compiled: TrainingProgram;
  private readonly flats: FlatBuffers;

  constructor(private readonly setup: LearnerSetup) {
    const { network, options, seed, threads, batchSize, longest, takesParts } = setup;
    this.compiled = compileTraining(network, options, batchSize, longest, { takesParts });
    const { program, windows, memory } = this.compiled;
    requireMemory(memory.totalBytes);
    this.flats = new FlatBuffers(this.compiled.layout.length);
    const arrays = this.flats.views(windows);
    for (const parameter of network.parameters) {
      const values = setup.weights?.get(parameter.name)?.data ?? initialValues(parameter, seed);
      valueAt(arrays, parameter.name).set(values);
    }
    this.session = new Session(program, { arrays, threads });
  }

  /** A copy of the weights as they are now. */
  weights(): Weights {
    const entries = this.setup.network.parameters.map(({ name, shape }) => {
      const { offset, length } = valueAt(this.compiled.layout.spans, name);
      return [
        name,
        { shape, data: this.flats.get(PARAMETERS).slice(offset, offset + length) },
      ] as const;
    });
    return new Map(entries);
  }

  /** The buffers themselves, which the next step changes. */
  get state(): LearnerState {
    const carries = (this.compiled.series?.carries ?? []).map(
      ({ from }) =>
        [from, reinterpret(this.session.memory(from), "float32") as Float32Array] as const,
    );
    return new Map([...this.flats.lasting(), ...carries]);
  }

  copyState(): LearnerState {
    return new Map([...this.state].map(([name, values]) => [name, values.slice()]));
  }

  restore(state: LearnerState): void {
    for (const [name, values] of this.state) {
      values.set(valueAt(state, name));
    }
  }

  isFinite(): boolean {
    return this.flats.lasting().every(([, values]) => firstNonFinite(values) === -1);
  }

  trainingLoop(examples: Examples): BatchLoop {
    const { seed, options } = this.setup;
    return this.session.batchLoop({
      ...this.loopOver(examples),
      shuffle: options.shuffle ? { seed, purpose: "shuffle" } : undefined,
      lossEntry: "gradients",
      updateEntry: "update",
    });
  }

  validationLoop(examples: Examples): BatchLoop {
    return this.session.batchLoop({ ...this.loopOver(examples), lossEntry: "validate" });
  }

  /** What changes from step to step, for `count` steps of training from `first`. */
  schedule(first: number, count: number, clock: Clock): Feed[] {
    return [...this.scheduleTables(first, count, clock)].map(([name, source]) => ({
      source,
      destination: this.session.memory(name),
      rowBytes: source.byteLength / count,
    }));
  }

  /** The schedule as data: by buffer name, one row for each step. */
  scheduleTables(first: number, count: number, clock: Clock): Map<string, ArrayBufferView> {
    const tables = new Map<string, ArrayBufferView>();
    tables.set(FACTORS, this.compiled.update.factorTable(first, count, clock));
    if (this.session.has(RANDOM_KEY)) {
      const keys = new Float64Array(2 * count).fill(this.setup.seed);
      for (let row = 0; row < count; row++) {
        keys[2 * row + 1] = first + row;
      }
      tables.set(RANDOM_KEY, keys);
    }
    return tables;
  }

  private loopOver(examples: Examples): Omit<BatchLoopSetup, "lossEntry"> {
    const layout = this.compiled.series;
    if (examples.offsets === undefined && (layout !== undefined || this.session.has(LENGTHS))) {
      throw new RangeError("the network takes series, and the examples have no offsets");
    }
    return { ...feedsOf(examples, layout), batchSize: this.setup.batchSize, figures: LOSS };
  }
}
