import { layerOutput } from "../../compiler/predictor.js";
import { type Ranked, Shortlist } from "../../metrics/shortlist.js";
import type { SavedModel } from "../../model/zip.js";
import { itemAt, valueAt } from "../../support/lists.js";
import {
  idOf,
  type Picture,
  pictureOf,
  type Reconstructed,
  type ReconstructedClass,
} from "../gallery.js";
import type { FittedPipeline } from "../kinds/kind.js";
import { openPredictor } from "../kinds/running.js";
import { inLabelOrder, type Scored } from "./detector.js";

const SHOWN_PER_END = 6;
const WHITE = 255;

interface Candidate {
  readonly id: string;
  readonly score: number;
  readonly original: Picture | undefined;
}

type Ends = Readonly<Record<"best" | "worst", Shortlist<Candidate>>>;

export type SavedCandidates = readonly {
  readonly label: string | null;
  readonly best: readonly Ranked<Candidate>[];
  readonly worst: readonly Ranked<Candidate>[];
}[];

/** Keeps each class's lowest and highest scores, and reconstructs only those at the end. */
export class ReconstructionFinder {
  private readonly byLabel = new Map<string | null, Ends>();
  private reconstruct: ((original: Picture) => Picture) | undefined;

  constructor(
    private readonly saved: SavedModel,
    private readonly pipeline: FittedPipeline,
  ) {}

  add({ batch, scores, labels }: Scored): void {
    for (const [row, score] of scores.entries()) {
      const { best, worst } = this.endsOf(labels?.[row] ?? null);
      const candidate = (): Candidate => {
        return { id: idOf(batch, row), score, original: pictureOf(this.pipeline, batch, row) };
      };
      best.offer(-score, candidate);
      worst.offer(score, candidate);
    }
  }

  save(): SavedCandidates {
    return [...this.byLabel].map(([label, { best, worst }]) => {
      return { label, best: best.save(), worst: worst.save() };
    });
  }

  merge(saved: SavedCandidates): void {
    for (const { label, best, worst } of saved) {
      const ends = this.endsOf(label);
      ends.best.merge(best);
      ends.worst.merge(worst);
    }
  }

  result(): ReconstructedClass[] {
    const groups = [...this.byLabel].map(([label, { best, worst }]) => ({
      label,
      best: best.items.map((candidate) => this.illustrate(candidate)),
      worst: worst.items.map((candidate) => this.illustrate(candidate)),
    }));
    return inLabelOrder(groups);
  }

  private endsOf(label: string | null): Ends {
    if (!this.byLabel.has(label)) {
      const list = (): Shortlist<Candidate> => new Shortlist(SHOWN_PER_END);
      this.byLabel.set(label, { best: list(), worst: list() });
    }
    return valueAt(this.byLabel, label);
  }

  private illustrate({ id, score, original }: Candidate): Reconstructed {
    if (original === undefined) {
      return { id, score };
    }
    this.reconstruct ??= openReconstructor(this.saved, this.pipeline, original.pixels.length);
    return { id, score, pictures: { original, reconstruction: this.reconstruct(original) } };
  }
}

function openReconstructor(
  saved: SavedModel,
  pipeline: FittedPipeline,
  bytes: number,
): (original: Picture) => Picture {
  const input = itemAt(Object.keys(pipeline.inputShapes), 0);
  const { name: output } = itemAt(saved.layers, -1);
  const predictor = openPredictor(saved, pipeline, { threads: 1, layers: [input, output] });
  const activations = (layer: string, pixels: Uint8Array): Float32Array => {
    const results = predictor.predict({ [input]: pixels }, 1);
    return valueAt(new Map(Object.entries(results)), layerOutput(layer));
  };
  // A normalizer scales and shifts each channel, so what it makes of black and white undoes it.
  const blacks = activations(input, new Uint8Array(bytes));
  const whites = activations(input, new Uint8Array(bytes).fill(WHITE));
  return (original) => {
    const levels = Uint8ClampedArray.from(activations(output, original.pixels), (value, index) => {
      const black = itemAt(blacks, index);
      return (WHITE * (value - black)) / (itemAt(whites, index) - black);
    });
    return { ...original, pixels: Uint8Array.from(levels) };
  };
}
