// Finds the first step that went wrong. Steps are repeatable, so a healthy run records nothing.

import type { Assignment } from "../../compiler/compile.js";
import type { BatchLoop } from "../../engine/batch-loop.js";
import type { BatchFacts } from "../../engine/native-types.js";
import { leafOf } from "../../ops/leaves.js";
import type { DivergenceError } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { type Examples, selectRows } from "../examples.js";
import type { Learner, LearnerState } from "../learner.js";
import { remoteDivergence } from "../remote/remote-stepper.js";
import type { TrainingRequest } from "../request.js";
import { sizesOf } from "../series-layout.js";
import type { Stepper } from "../stepper.js";
import { holds } from "../updater-state.js";
import { type Culprit, findCulprit, findOverflow } from "./culprit.js";
import { divergenceError, type Finding } from "./explain.js";
import { findOutlier, findUnsquarable, type Outlier, type Visited } from "./outlier.js";

/** Training runs this many times as long as a snapshot took before the next one is taken. */
const TRAINING_PER_SNAPSHOT = 200;

interface Patient {
  readonly request: TrainingRequest;
  readonly learner: Learner;
  readonly stepper: Stepper;
  readonly loop: BatchLoop;
}

export class Doctor {
  /** An input so large that `requireRoom` must be called after each epoch. */
  readonly suspect: Outlier | undefined;
  /** The latest state known to be finite. */
  private sound: { readonly step: number; readonly state: LearnerState };
  private nextCheckUp = 0;

  constructor(
    private readonly patient: Patient,
    step: number,
  ) {
    this.suspect = findUnsquarable(patient.request);
    const before = performance.now();
    this.sound = { step, state: patient.learner.copyState() };
    this.planCheckUp(before);
  }

  /** Throws the diagnosis if a weight or the optimizer's state is not finite after these steps. */
  async requireHealth(steps: number): Promise<void> {
    if (!this.patient.learner.isFinite()) {
      throw await this.diagnoseTraining(steps);
    }
  }

  /**
   * Throws if the suspect drives a layer beyond what can be squared. Such a row may overflow nothing
   * by luck, as when its class is predicted rightly, and yet it swamps the loss or teaches nothing.
   */
  async requireRoom(steps: number): Promise<void> {
    const { request, loop } = this.patient;
    const examples = this.suspect && request[this.suspect.example.split];
    if (this.suspect === undefined || examples === undefined) {
      return;
    }
    await this.requireHealth(steps);
    const { split, row } = this.suspect.example;
    const found = await this.overflowIn(selectRows(request.network, examples, [row]));
    if (found !== undefined) {
      const phase = split === "train" ? "forward" : split;
      const moment = { epoch: steps / loop.stepsPerEpoch, step: steps, phase } as const;
      throw this.describe({ ...found, ...moment, parameter: null }, this.suspect);
    }
  }

  async checkUpIfDue(steps: number): Promise<void> {
    const before = performance.now();
    if (before >= this.nextCheckUp) {
      await this.requireHealth(steps);
      this.takeSnapshot(steps);
      this.planCheckUp(before);
    }
  }

  /** For a run in which one of the first `steps` steps went wrong. Leaves the learner unusable. */
  async diagnoseTraining(steps: number): Promise<DivergenceError> {
    const { request, learner, loop } = this.patient;
    if (request.remote !== undefined) {
      return remoteDivergence(steps, loop.stepsPerEpoch);
    }
    await this.narrowToOneStep(steps);
    const { step, state } = this.sound;
    // Taking the bad step puts its rows, its random key and its rates in the engine's buffers.
    await this.replayTo(step + 1);
    learner.restore(state);
    const sizes = sizesOf(loop.batchAt(step));
    const moment = { epoch: Math.floor(step / loop.stepsPerEpoch) + 1, step: step + 1 };
    const visited = { train: this.rowsTrainedOn(step + 1) };

    const { gradients, update } = learner.compiled.entries;
    const inPass = findCulprit(gradients, learner.session, sizes);
    if (inPass !== undefined) {
      const phase = inPass.backward ? "backward" : "forward";
      return this.explain({ ...inPass, ...moment, phase, parameter: null }, visited);
    }
    learner.session.run("gradients", sizes);
    const inUpdate = requireFound(findCulprit(update, learner.session, sizes));
    const owner = this.ownerOf(inUpdate.target, inUpdate.element);
    return this.explain({ ...inUpdate, ...owner, ...moment, phase: "update" }, visited);
  }

  /** For a validation batch, still in the engine's buffers, whose loss was not finite. */
  async diagnoseValidation(steps: number, batch: BatchFacts): Promise<DivergenceError> {
    const { learner, loop } = this.patient;
    await this.requireHealth(steps);
    const { validate } = learner.compiled.entries;
    const culprit = requireFound(findCulprit(validate, learner.session, sizesOf(batch)));
    const moment = { epoch: steps / loop.stepsPerEpoch, step: steps, phase: "validation" } as const;
    const visited = { train: this.rowsTrainedOn(steps), validation: [...batch.rows] };
    return this.explain({ ...culprit, ...moment, parameter: null }, visited);
  }

  private async overflowIn(examples: Examples): Promise<ReturnType<typeof findOverflow>> {
    const { learner } = this.patient;
    const loop = learner.validationLoop(examples);
    for (const first of range(loop.stepsPerEpoch)) {
      await loop.run({ first, count: 1, schedule: [], record: new Float32Array(1) });
      const sizes = sizesOf(loop.batchAt(first));
      const found = findOverflow(learner.compiled.entries.validate, learner.session, sizes);
      if (found !== undefined) {
        return found;
      }
    }
    return undefined;
  }

  private rowsTrainedOn(steps: number): number[] {
    const { loop } = this.patient;
    return steps > loop.stepsPerEpoch
      ? range(loop.rows)
      : [...new Set(range(steps).flatMap((step) => [...loop.batchAt(step).rows]))];
  }

  private planCheckUp(lastBegan: number): void {
    const now = performance.now();
    this.nextCheckUp = now + (now - lastBegan) * TRAINING_PER_SNAPSHOT;
  }

  private takeSnapshot(step: number): void {
    const { state } = this.sound;
    for (const [name, values] of this.patient.learner.state) {
      state.get(name)?.set(values);
    }
    this.sound = { step, state };
  }

  /** Bisects until the snapshot lies just before the first bad step. */
  private async narrowToOneStep(knownBad: number): Promise<void> {
    let bad = knownBad;
    while (bad - this.sound.step > 1) {
      const middle = Math.floor((this.sound.step + bad) / 2);
      if (await this.replayTo(middle)) {
        this.takeSnapshot(middle);
      } else {
        bad = middle;
      }
    }
  }

  /** Runs from the snapshot until `end` steps are done, and says whether all stayed finite. */
  private async replayTo(end: number): Promise<boolean> {
    const { learner, stepper, request } = this.patient;
    learner.restore(this.sound.state);
    for (let step = this.sound.step; step < end; ) {
      const { losses, diverged } = await stepper.advance(step, end);
      request.signal?.throwIfAborted();
      if (diverged) {
        return false;
      }
      step += losses.length;
    }
    return learner.isFinite();
  }

  /** The update runs over flat buffers, so only an element's place tells whose it is. */
  private ownerOf(
    target: Assignment["target"],
    element: number,
  ): Pick<Finding, "layer" | "parameter"> {
    const { windows, layout } = this.patient.learner.compiled;
    const window = windows.find(({ name }) => name === leafOf(target)?.name);
    const offset = (window?.offset ?? 0) + element;
    const owner = this.patient.request.network.parameters.find(({ name }) => {
      const span = layout.spans.get(name);
      return span !== undefined && holds(span, offset);
    });
    return { layer: owner?.layer ?? "", parameter: owner?.name ?? null };
  }

  private explain(finding: Finding, visited: Visited): DivergenceError {
    return this.describe(finding, findOutlier(this.patient.request, visited));
  }

  private describe(finding: Finding, outlier: Outlier | undefined): DivergenceError {
    const { request, learner } = this.patient;
    const optimizers = learner.compiled.layout.groups.map(
      ({ settings }) => settings?.rule.optimizer,
    );
    const outputLayers = request.network.layers.filter(({ type }) => type === "output");
    const isInOutput = outputLayers.some(({ name }) => name === finding.layer);
    return divergenceError(finding, { outlier, optimizers, isInOutput });
  }
}

function requireFound(culprit: Culprit | undefined): Culprit {
  if (culprit === undefined) {
    throw new Error("training diverged, and yet a replay of the step stayed finite");
  }
  return culprit;
}
