import { counted, type DataLog } from "../../data/log.js";
import { openTokenizing, type Tokenizing } from "../../data/text/tokenizing.js";
import { BOUNDARY, FIRST_TOKEN, Vocabulary } from "../../data/text/vocabulary.js";
import { itemAt, range } from "../../support/lists.js";
import type { DataSplit, ExampleBatch } from "../kinds/kind.js";
import { selectExamples } from "../kinds/select.js";
import type { Feed, StoredTextPipeline } from "./stored.js";
import type { Texts } from "./texts.js";

/** The name of the network's input. */
export const TOKENS = "tokens";

/** The name of a language model's target. */
export const NEXT_TOKEN = "nextToken";

/** What `predict` writes first when a row is one step. */
export const STEP_COLUMNS = ["file", "line", "step", "token"];

const VALUES_PER_PART = 2 ** 22;

/** Carries text to a network's indices and back. */
export class TextCodec {
  readonly tokenizing: Tokenizing;
  readonly vocabulary: Vocabulary;
  readonly feed: Feed;
  /** Each text ends in a boundary, so even an empty one has a step. A piece does not end. */
  readonly marksEnds: boolean;

  constructor({ source, tokenizing, feed, vocabulary }: StoredTextPipeline) {
    this.tokenizing = openTokenizing(tokenizing);
    this.vocabulary = new Vocabulary(vocabulary, this.tokenizing.noun);
    this.feed = feed;
    this.marksEnds = !("layout" in source && source.layout.unit === "piece");
  }

  encode({ examples, tokens: texts }: Texts, log: DataLog): DataSplit {
    const offsets = new Int32Array(texts.length + 1);
    for (const [example, { length }] of texts.entries()) {
      offsets[example + 1] = itemAt(offsets, example) + length + Number(this.marksEnds);
    }
    const steps = new Float32Array(itemAt(offsets, texts.length)).fill(BOUNDARY);
    let empty = 0;
    for (const [example, tokens] of texts.entries()) {
      const indices = this.vocabulary.indicesOf(tokens, log);
      steps.set(indices, itemAt(offsets, example));
      empty += Number(indices.every((index) => index < FIRST_TOKEN));
    }
    if (this.feed === "text") {
      log.tally("empty-document", "", empty, (count) => {
        return `found no known ${this.tokenizing.noun} in ${counted(count, "text")}`;
      });
      return { ...examples, offsets, inputs: { [TOKENS]: steps } };
    }
    const preceding = steps.slice().copyWithin(1, 0);
    for (const start of offsets.subarray(0, -1)) {
      preceding[start] = BOUNDARY;
    }
    const truth = new Map([[NEXT_TOKEN, Float64Array.from(steps)]]);
    return { ...examples, offsets, inputs: { [TOKENS]: preceding }, truth, truthPerStep: true };
  }

  decode(indices: readonly number[]): string {
    const { labels } = this.vocabulary;
    return indices.map((index) => itemAt(labels, index)).join(this.tokenizing.separator);
  }

  /** Cuts a batch so that a probability for each token at each step fits in memory. */
  *inParts(batch: ExampleBatch): Generator<ExampleBatch> {
    const mostSteps = VALUES_PER_PART / this.vocabulary.size;
    const stepAt = (example: number): number => batch.offsets?.[example] ?? example;
    let first = 0;
    for (let end = 1; end <= batch.count; end++) {
      if (end === batch.count || stepAt(end + 1) - stepAt(first) > mostSteps) {
        const positions = range(end - first).map((place) => first + place);
        yield selectExamples(batch, positions);
        first = end;
      }
    }
  }

  /** The same batch with a cell for each step, `STEP_COLUMNS` first. */
  withStepColumns(batch: ExampleBatch): ExampleBatch {
    const { count, offsets = new Int32Array(count + 1), inputs, columns, originOf } = batch;
    const steps = range(count).flatMap((example) => {
      const length = itemAt(offsets, example + 1) - itemAt(offsets, example);
      return range(length).map((step) => ({ example, step, ...originOf(example) }));
    });
    const leading = [
      steps.map(({ file = "" }) => file),
      steps.map(({ line = "" }) => String(line)),
      steps.map(({ step }) => String(step + 1)),
      Array.from(inputs[TOKENS] ?? [], (index) => itemAt(this.vocabulary.labels, index)),
    ];
    const kept = columns.map((cells) => steps.map(({ example }) => itemAt(cells, example)));
    return { ...batch, columns: [...leading, ...kept], columnsPerStep: true };
  }
}
