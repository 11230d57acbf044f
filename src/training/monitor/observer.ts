// Looks inside a run between two steps, where all that it needs lies in the engine's buffers.

import type { BatchLoop } from "../../engine/batch-loop.js";
import { reinterpret } from "../../engine/dtype.js";
import { fixedCount } from "../../graph/shape.js";
import type { Parameter } from "../../nn/parameters.js";
import { valueAt } from "../../support/lists.js";
import type { Learner } from "../learner.js";
import type { TrainingRequest } from "../request.js";
import { sizesOf } from "../series-layout.js";
import type { Stretch } from "../stepper.js";
import { gradientBuffer } from "../training-program.js";
import { ActivationProbe } from "./activation-probe.js";
import { distributionOf, sampleOf, updateRatio } from "./distribution.js";
import type { LayerHistogram, Monitor, NetworkPart, TrainingMoment } from "./monitor.js";
import { Pace } from "./pace.js";

interface Observed {
  readonly request: TrainingRequest;
  readonly learner: Learner;
  readonly loop: BatchLoop;
  /** The time that training has taken. */
  seconds(): number;
}

/** Feeds a monitor. */
export class Observer {
  private readonly learned: readonly Parameter[];
  private readonly probe: ActivationProbe;
  private readonly readings: Pace;
  private readonly scorings: Pace;

  constructor(
    private readonly monitor: Monitor,
    private readonly run: Observed,
  ) {
    const { network } = run.request;
    const { session, compiled } = run.learner;
    this.learned = network.parameters.filter(
      ({ name, role }) => role !== "state" && session.has(name),
    );
    const layers = network.layers.map(({ name }) => name);
    this.probe = new ActivationProbe(compiled.trace, layers, session);
    this.readings = new Pace(monitor.share, run.seconds);
    this.scorings = new Pace(monitor.share, run.seconds);
    monitor.onNetwork(this.parts());
  }

  get isReadingDue(): boolean {
    return this.readings.isDue;
  }

  /** `takeStep` takes the one step that follows `done` others. */
  async read(done: number, takeStep: () => Promise<Stretch>): Promise<Stretch> {
    const before = this.sampleWeights();
    const stretch = await takeStep();
    if (stretch.losses.length === 0) {
      return stretch;
    }
    const began = this.run.seconds();
    const after = this.sampleWeights();
    const histograms: LayerHistogram[] = [];
    const updateRatios = new Map<string, number>();
    for (const { name, layer, role, shape } of this.learned) {
      const weights = valueAt(after, name);
      const gradients = this.sample(gradientBuffer(name), fixedCount(shape));
      histograms.push(...histogramOf({ layer, of: "weights", name }, weights));
      histograms.push(...histogramOf({ layer, of: "gradients", name }, gradients));
      if (role === "weight") {
        updateRatios.set(name, updateRatio(valueAt(before, name), weights));
      }
    }
    for (const [layer, values] of this.probe.read(sizesOf(this.run.loop.batchAt(done)))) {
      histograms.push(...histogramOf({ layer, of: "activations", name: layer }, sampleOf(values)));
    }
    this.monitor.onReading(this.momentAfter(done + 1), { histograms, updateRatios });
    this.readings.rest(began);
    return stretch;
  }

  /** For steps that were taken elsewhere, where their gradients and activations stay. */
  readWeights(done: number): void {
    const began = this.run.seconds();
    const histograms = this.learned.flatMap(({ name, layer, shape }) =>
      histogramOf({ layer, of: "weights", name }, this.sample(name, fixedCount(shape))),
    );
    this.monitor.onReading(this.momentAfter(done), { histograms, updateRatios: new Map() });
    this.readings.rest(began);
  }

  /** For the end of an epoch whose validation loss was finite. */
  async score(step: number, isLast: boolean): Promise<void> {
    const { request, learner, seconds } = this.run;
    if (request.scoreValidation === undefined || !(isLast || this.scorings.isDue)) {
      return;
    }
    const began = seconds();
    const metrics = await request.scoreValidation(learner.weights());
    this.monitor.onValidationMetrics(this.momentAfter(step), metrics);
    this.scorings.rest(began);
  }

  private parts(): NetworkPart[] {
    const { layers, ends, sources } = this.run.request.network;
    const { activations } = this.run.learner.compiled.trace;
    const inputs = Object.keys(ends?.inputs ?? {}).map((name) => {
      return { name, type: "input", outputShape: valueAt(activations, name).shape, parameters: 0 };
    });
    return [...inputs, ...layers].map((part) => ({
      ...part,
      inputs: sources?.get(part.name) ?? [],
    }));
  }

  private momentAfter(step: number): TrainingMoment {
    return { step, epoch: step / this.run.loop.stepsPerEpoch, seconds: this.run.seconds() };
  }

  private sampleWeights(): Map<string, Float32Array> {
    return new Map(
      this.learned.map(({ name, shape }) => [name, this.sample(name, fixedCount(shape))]),
    );
  }

  private sample(buffer: string, count: number): Float32Array {
    const values = reinterpret(this.run.learner.session.memory(buffer), "float32") as Float32Array;
    return sampleOf(values.subarray(0, count));
  }
}

function histogramOf(
  label: Pick<LayerHistogram, "layer" | "of" | "name">,
  values: Float32Array,
): LayerHistogram[] {
  const distribution = distributionOf(values);
  return distribution === undefined ? [] : [{ ...label, ...distribution }];
}
