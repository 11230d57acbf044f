// The one way from pictures to boxes and scores, shared by `predict`, `evaluate` and `train`.

import type { Predictor } from "../../compiler/predictor.js";
import { areaOf, type FoundBox } from "../../data/boxes/box.js";
import { Framing, mapEdges } from "../../data/boxes/framing.js";
import { suppress } from "../../data/boxes/suppression.js";
import type { DataLog } from "../../data/log.js";
import { BOX_METRICS, BoxScores } from "../../metrics/detection.js";
import { classFigureName } from "../../metrics/names.js";
import { measureAll } from "../../metrics/outcomes.js";
import { Ledger, type Scorecard } from "../../metrics/scorecard.js";
import { itemAt, range } from "../../support/lists.js";
import { selectExamples } from "../kinds/select.js";
import type { Evaluation, ModelOutline } from "../model.js";
import type { ScenePipeline } from "./pipeline.js";
import type { Scene, SceneBatch } from "./scenes.js";
import { BOXES } from "./stored.js";

export const EDGES = ["left", "top", "right", "bottom"] as const;

export interface Finding {
  readonly scene: Scene;
  /** Best first. */
  readonly boxes: readonly FoundBox[];
}

export function outlineOf({ outline, stored: { classes } }: ScenePipeline): ModelOutline {
  return { ...outline, target: BOXES, classes, positiveClass: null, classFigures: BOX_METRICS };
}

export class Detector {
  constructor(
    private readonly predictor: Predictor,
    readonly pipeline: ScenePipeline,
  ) {}

  /** A picture whose outputs overflow is a bad row. */
  *find(batch: SceneBatch, log: DataLog): Generator<Finding, void> {
    const { batchSize } = this.pipeline;
    for (let first = 0; first < batch.count; first += batchSize) {
      const scenes = batch.scenes.slice(first, first + batchSize);
      const rows = range(scenes.length).map((row) => first + row);
      const { inputs, count } = selectExamples(batch, rows);
      const outputs = this.predictor.predict(inputs, count)[BOXES] ?? new Float32Array(0);
      const width = outputs.length / count;
      for (const [row, scene] of scenes.entries()) {
        const slots = outputs.subarray(row * width, (row + 1) * width);
        if (slots.every(Number.isFinite)) {
          yield { scene, boxes: this.choose(slots, scene) };
        } else {
          log.reject({
            code: "prediction-overflow",
            at: { file: scene.path },
            message: "the prediction for this picture is not a finite number",
            hint: "Train again with a lower learning rate.",
          });
        }
      }
    }
  }

  private choose(slots: Float32Array, { size }: Scene): FoundBox[] {
    const { input, classes, selection } = this.pipeline.stored;
    const framing = new Framing(size, input.layout);
    const candidates: FoundBox[] = [];
    for (let start = 0; start < slots.length; start += EDGES.length + classes.length) {
      const at = (offset: number): number => itemAt(slots, start + offset);
      for (const [index, label] of classes.entries()) {
        const score = at(EDGES.length + index);
        if (score >= selection.minScore) {
          const box = framing.toPixels({ left: at(0), top: at(1), right: at(2), bottom: at(3) });
          candidates.push({ ...mapEdges(box, toHundredths, toHundredths), label, score });
        }
      }
    }
    const visible = candidates.filter((box) => areaOf(box) > 0);
    return suppress(visible, selection);
  }
}

function toHundredths(pixels: number): number {
  return Math.round(pixels * 100) / 100;
}

export class Scoring {
  readonly #scores: BoxScores;
  readonly #ledger = new Ledger();

  constructor(private readonly detector: Detector) {
    this.#scores = new BoxScores(detector.pipeline.stored.classes);
  }

  add(batch: SceneBatch, log: DataLog): this {
    for (const { scene, boxes } of this.detector.find(batch, log)) {
      this.#scores.add(scene.boxes, boxes);
      this.#ledger.add({ file: scene.path });
    }
    return this;
  }

  scorecard(): Scorecard {
    return { outcomes: this.#scores.outcomes(), ledger: this.#ledger, units: { kind: "row" } };
  }

  result(): Evaluation {
    const { classes } = this.detector.pipeline.stored;
    const outcomes = this.#scores.outcomes();
    const values = measureAll(outcomes);
    const perClass = classes.map((label, index) => {
      const figure = (name: string): number | null => values[classFigureName(name, label)] ?? null;
      return {
        label,
        support: itemAt(this.#scores.supports, index),
        precision: figure("precision"),
        recall: figure("recall"),
        f1: figure("f1"),
        map50: figure("map50"),
      };
    });
    const metrics = Object.fromEntries(BOX_METRICS.map((name) => [name, values[name] ?? null]));
    return {
      rows: outcomes.rows,
      metrics,
      classes,
      positiveClass: null,
      confusion: null,
      perClass,
    };
  }
}
