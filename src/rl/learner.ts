// An agent's network in the engine. Acting and learning run on the calling thread, at once, but for
// `learnInBackground`.

import { compile } from "../compiler/compile.js";
import type { BatchLoop } from "../engine/batch-loop.js";
import { reinterpret } from "../engine/dtype.js";
import { requireMemory } from "../engine/memory.js";
import { Session } from "../engine/session.js";
import { BATCH } from "../graph/dims.js";
import type { Weights } from "../graph/stored.js";
import { initialValues } from "../nn/parameters.js";
import { RANDOM_KEY } from "../nn/trace.js";
import { placeholder } from "../ops/leaves.js";
import { DivergenceError } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import { firstNonFinite } from "../training/finite.js";
import { FlatBuffers } from "../training/flat-buffers.js";
import { FACTORS, GRADIENTS, PARAMETERS } from "../training/update.js";
import type { AgentState } from "./agents/agent.js";
import type { Observation } from "./environments/environment.js";
import { FigureMeans } from "./figure-means.js";
import {
  compileLearning,
  FIGURES,
  type LearningPlan,
  type LearningProgram,
  TARGET,
} from "./learning-program.js";
import { type Heads, observationBatch } from "./policy-network.js";
import { OBSERVATION } from "./policy-ports.js";
import { restoreInto, savedCount } from "./saved-state.js";
import { UpdateFactors } from "./update-factors.js";

const UPDATES_KEY = "learner/updates";

export interface LearnerSetup extends LearningPlan {
  readonly seed: number;
  readonly threads?: number | undefined;
  /** The updates in the whole run, for schedules. */
  readonly plannedUpdates: number;
  /** Parameters that it lacks start from the seed. */
  readonly weights?: Weights | undefined;
  readonly resumed?: AgentState | undefined;
}

/** The network as it is at each `run`, with dropout off, on a fixed number of observations. */
export interface Inference<Name extends string> {
  readonly observations: Observation;
  readonly outputs: Readonly<Record<Name, Float32Array>>;
  /** The seed, and then a step that the caller sets, for graphs that draw from RANDOM_KEY. */
  readonly randomKey: Float64Array;
  run(): void;
}

export class PolicyLearner {
  readonly compiled: LearningProgram;
  updates = 0;
  private readonly session: Session;
  private readonly flats: FlatBuffers;
  private readonly arrays = new Map<string, Float32Array>();
  private readonly gradientRuns = new Map<number, () => void>();
  private readonly runUpdate: () => void;
  private readonly figures: Float32Array;
  private readonly figureMeans: FigureMeans;
  private readonly factors: Float32Array;
  private readonly updateFactors: UpdateFactors;
  private readonly randomKey: Float64Array;
  private background: BatchLoop | undefined;

  /**
   * With a `leader`, it acts and takes gradients with `parameters` of its own, which the caller
   * fills. Its updates change the leader's parameters, running statistics and optimizer state.
   */
  constructor(
    private readonly setup: LearnerSetup,
    private readonly leader?: PolicyLearner,
  ) {
    const { network, seed, threads, batchSize, resumed } = setup;
    this.compiled = leader?.compiled ?? compileLearning(setup);
    const { program, windows, layout, update, figureNames } = this.compiled;
    requireMemory(program.buffers.reduce((total, { bytes }) => total + bytes, 0));
    const learned = network.parameters.filter(({ role }) => role !== "state");
    this.flats = new FlatBuffers(layout.length);
    for (const window of windows) {
      const { name, flat } = window;
      const isOwn = flat === GRADIENTS || learned.some((parameter) => parameter.name === name);
      const owner = isOwn ? this : (leader ?? this);
      this.arrays.set(name, owner.flats.view(window));
    }
    for (const parameter of leader === undefined ? network.parameters : []) {
      const values = setup.weights?.get(parameter.name)?.data ?? initialValues(parameter, seed);
      valueAt(this.arrays, parameter.name).set(values);
    }
    this.refreshTarget();
    this.session = new Session(program, { arrays: this.arrays, threads });
    this.runUpdate = this.session.bind("update", { [BATCH]: batchSize });
    this.figures = this.floats(FIGURES);
    this.figureMeans = new FigureMeans(figureNames);
    this.factors = this.floats(FACTORS);
    this.updateFactors = new UpdateFactors(update, setup.plannedUpdates);
    this.randomKey = this.randomKeyIn(this.session);
    if (resumed !== undefined && leader === undefined) {
      this.restore(resumed);
    }
  }

  /** All parameters in one buffer, which each update changes. */
  get parameters(): Float32Array {
    return this.flats.get(PARAMETERS);
  }

  /** Laid out as `parameters`, and not yet clipped. */
  get gradients(): Float32Array {
    return this.flats.get(GRADIENTS);
  }

  /** The memory of an input of the objective. Look it up once, and fill it for each batch. */
  observations(name = OBSERVATION): Observation {
    return this.observationsIn(this.session, name);
  }

  floats(name: string): Float32Array {
    return reinterpret(this.session.memory(name), "float32") as Float32Array;
  }

  integers(name: string): Int32Array {
    return reinterpret(this.session.memory(name), "int32") as Int32Array;
  }

  /** `choose` gives the float32 tensors to compute, by name. */
  inference<Name extends string>(
    rows: number,
    choose: (heads: Heads) => Readonly<Record<Name, Heads[string]>>,
  ): Inference<Name> {
    const { network } = this.setup;
    const chosen: Heads = choose(network.forward(observationBatch(network.spaces), false).heads);
    const infer = Object.entries(chosen).map(([name, value]) => ({
      target: placeholder(`result:${name}`, value.shape),
      value,
    }));
    const program = compile({ infer }, { [BATCH]: rows });
    const session = new Session(program, { arrays: this.arrays, threadsOf: this.session });
    const outputs = Object.keys(chosen).map((name) => [
      name,
      reinterpret(session.memory(`result:${name}`), "float32"),
    ]);
    return {
      observations: this.observationsIn(session, OBSERVATION),
      outputs: Object.fromEntries(outputs),
      randomKey: this.randomKeyIn(session),
      run: session.bind("infer", { [BATCH]: rows }),
    };
  }

  learn(rows = this.setup.batchSize): void {
    this.computeGradients(rows);
    this.update();
  }

  /** From the first `rows` rows of the inputs. Also moves batchNorm's running statistics. */
  computeGradients(rows = this.setup.batchSize): void {
    this.randomKey[1] = this.updates;
    (this.gradientRuns.get(rows) ?? this.bindGradients(rows))();
    this.tally(this.figures);
  }

  /** `learn` on a full batch, off the calling thread. Its inferences must not run meanwhile. */
  async learnInBackground(): Promise<void> {
    const { batchSize } = this.setup;
    const leader = this.leader ?? this;
    this.background ??= this.session.batchLoop({
      rows: batchSize,
      batchSize,
      examples: new Map(),
      lossEntry: "gradients",
      updateEntry: "update",
      figures: FIGURES,
    });
    this.randomKey[1] = leader.updates;
    leader.updateFactors.write(leader.updates, this.factors);
    leader.updates++;
    const record = new Float32Array(this.figures.length);
    await this.background.run({ first: 0, count: 1, schedule: [], record });
    leader.tally(this.figures);
  }

  private tally(figures: Float32Array): void {
    if (!Number.isFinite(figures[0])) {
      throw this.divergence(`the loss became ${figures[0]}`);
    }
    this.figureMeans.add(figures);
  }

  /** Clips `gradients`, and takes one step of the optimizer. */
  update(): void {
    this.updateFactors.write(this.updates, this.factors);
    this.runUpdate();
    this.updates++;
  }

  refreshTarget(): void {
    if (this.flats.has(TARGET)) {
      this.flats.get(TARGET).set(this.parameters);
    }
  }

  /** The objective's figures as means since the last call. Empty if there was no batch. */
  takeFigures(): Record<string, number> {
    return this.figureMeans.take();
  }

  /** A copy of the weights of the policy graph. */
  weights(): Weights {
    this.requireFinite(this.parameters);
    const copies = this.setup.network.policyParameters.map(
      ({ name, shape }) => [name, { shape, data: valueAt(this.arrays, name).slice() }] as const,
    );
    return new Map(copies);
  }

  /** Copies, under names that start with `learner/`. `resumed` takes them back. */
  state(): AgentState {
    const state = new Map<string, Float32Array | Float64Array>();
    for (const [name, values] of this.lastingFlats()) {
      this.requireFinite(values);
      state.set(name, values.slice());
    }
    return state.set(UPDATES_KEY, Float64Array.of(this.updates));
  }

  private restore(state: AgentState): void {
    for (const [name, values] of this.lastingFlats()) {
      restoreInto(values, state, name);
    }
    this.updates = savedCount(state, UPDATES_KEY);
  }

  private lastingFlats(): [string, Float32Array][] {
    return this.flats.lasting().map(([name, values]) => [`learner/${name}`, values]);
  }

  private observationsIn(session: Session, name: string): Observation {
    const { dtype } = this.setup.network.spaces.observations;
    return reinterpret(session.memory(name), dtype) as Observation;
  }

  private randomKeyIn(session: Session): Float64Array {
    const key = session.has(RANDOM_KEY)
      ? (reinterpret(session.memory(RANDOM_KEY), "float64") as Float64Array)
      : new Float64Array(2);
    key[0] = this.setup.seed;
    return key;
  }

  private bindGradients(rows: number): () => void {
    const run = this.session.bind("gradients", { [BATCH]: rows });
    this.gradientRuns.set(rows, run);
    return run;
  }

  private requireFinite(values: Float32Array): void {
    if (firstNonFinite(values) !== -1) {
      throw this.divergence("the weights or the optimizer's state stopped being finite");
    }
  }

  divergence(what: string): DivergenceError {
    return new DivergenceError({
      code: "diverged",
      message: `training diverged after ${this.updates} updates: ${what}`,
      hint: "Lower the optimizer's learningRate, or make the rewards and observations smaller.",
    });
  }
}
