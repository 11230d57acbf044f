import type { ClassRule } from "../../metrics/classification.js";
import { type Ranked, Shortlist } from "../../metrics/shortlist.js";
import { itemAt, valueAt } from "../../support/lists.js";
import { idOf, type Mistake, pictureOf } from "../gallery.js";
import type { ExampleBatch, FittedPipeline } from "../kinds/kind.js";
import type { Head } from "./head.js";

const MISTAKES_SHOWN = 32;

export type SavedMistakes = readonly Ranked<Mistake | undefined>[];

/** Keeps the images that a classifier got wrong with the most confidence. */
export class MistakeFinder {
  private readonly shortlist = new Shortlist<Mistake | undefined>(MISTAKES_SHOWN);

  constructor(
    private readonly pipeline: FittedPipeline,
    private readonly heads: readonly Head[],
  ) {}

  /** `outputs` has one list for each head. */
  add(batch: ExampleBatch, outputs: readonly Float32Array[]): void {
    if (batch.offsets !== undefined) {
      return;
    }
    for (const [index, { target, classOf }] of this.heads.entries()) {
      const { name, classes } = target;
      if (classes !== null && classOf !== undefined) {
        this.addTarget(batch, valueAt(batch.truth, name), itemAt(outputs, index), {
          classes,
          classOf,
        });
      }
    }
  }

  save(): SavedMistakes {
    return this.shortlist.save();
  }

  merge(saved: SavedMistakes): void {
    this.shortlist.merge(saved);
  }

  get mistakes(): Mistake[] {
    return this.shortlist.items.filter((mistake) => mistake !== undefined);
  }

  private addTarget(
    batch: ExampleBatch,
    truth: Float64Array,
    probabilities: Float32Array,
    { classes, classOf }: { readonly classes: readonly string[]; readonly classOf: ClassRule },
  ): void {
    for (const [row, actual] of truth.entries()) {
      const predicted = classOf(probabilities, row, classes.length);
      if (predicted === actual) {
        continue;
      }
      const probability = itemAt(probabilities, row * classes.length + predicted);
      this.shortlist.offer(probability, () => {
        const picture = pictureOf(this.pipeline, batch, row);
        const labels = { actual: itemAt(classes, actual), predicted: itemAt(classes, predicted) };
        return picture && { id: idOf(batch, row), picture, ...labels, probability };
      });
    }
  }
}
