// For each kind of data: the ONNX inputs, and the way from them to the network's.

import { Pipeline } from "../../../data/pipeline.js";
import { BOUNDARY, FIRST_TOKEN, UNKNOWN } from "../../../data/text/vocabulary.js";
import { BATCH, TIME } from "../../../graph/dims.js";
import { hasTimeAxis, LENGTHS } from "../../../graph/series.js";
import type { Tensor } from "../../../graph/tensor.js";
import type { OnnxBuilder, Value } from "../../../interop/to-onnx/builder.js";
import { addPipeline } from "../../../interop/to-onnx/table/pipeline.js";
import { itemAt, valueAt } from "../../../support/lists.js";
import { readStored as readImageTable } from "../../../tasks/image-table/pipeline.js";
import type { FittedPipeline } from "../../../tasks/kinds/kind.js";
import type { SequencePipeline } from "../../../tasks/sequences/pipeline.js";
import { TOKENS } from "../../../tasks/text/codec.js";
import type { TextPipeline } from "../../../tasks/text/pipeline.js";

export interface FeedScope {
  readonly onnx: OnnxBuilder;
  readonly pipeline: FittedPipeline;
  /** What the network takes. */
  readonly placeholders: ReadonlyMap<string, Tensor>;
  readonly file: string;
}

type Feeds = Map<string, Value>;

/** The graph itself scales them. */
function pixels({ onnx, placeholders }: FeedScope): Feeds {
  const images = [...placeholders].filter(([, { dtype }]) => dtype === "uint8");
  return new Map(images.map(([name, { shape }]) => [name, onnx.input(name, "uint8", shape)]));
}

async function rows({ onnx, file }: FeedScope, stored: unknown): Promise<Feeds> {
  return addPipeline(onnx, await Pipeline.load(stored, file), { axes: [BATCH] });
}

async function rowsWithImages(scope: FeedScope): Promise<Feeds> {
  const { table } = readImageTable(scope.pipeline.stored, scope.file);
  return new Map([...pixels(scope), ...(await rows(scope, table))]);
}

/** The size of the time axis, which is a number if the network takes one length only. */
function stepsOf({ placeholders }: FeedScope): number | string {
  const shapes = [...placeholders.values()].map(({ shape }) => shape);
  return shapes.some(hasTimeAxis) ? TIME : (shapes.find(({ length }) => length > 2)?.[1] ?? TIME);
}

function series(scope: FeedScope): Feeds {
  const { onnx, placeholders } = scope;
  const { stored, features, inputs } = scope.pipeline as SequencePipeline;
  for (const { name } of stored.steps.steps) {
    onnx.refuse(`the series step ${name}`);
  }
  const axes = [BATCH, stepsOf(scope)];
  const encoded = addPipeline(onnx, features, { axes, statics: stored.statics });
  const feeds: Feeds = new Map();
  for (const { name, encoder, positions, isStatic } of inputs) {
    const all = valueAt(encoded, encoder.name);
    const own = onnx.op("Gather", [all, onnx.integers(positions)], { axis: 1 });
    const steps = onnx.reshape(own, [...axes, positions.length]);
    const first = onnx.op("Gather", [steps, onnx.constant("int64", [0], [])], { axis: 1 });
    feeds.set(name, isStatic ? first : steps);
  }
  if (placeholders.has(LENGTHS)) {
    feeds.set(LENGTHS, onnx.cast(onnx.input("lengths", "int64", [BATCH]), "int32"));
  }
  return feeds;
}

function tokenLists(scope: FeedScope): Feeds {
  const { onnx } = scope;
  const { text, outline, stored } = scope.pipeline as TextPipeline;
  const steps = stepsOf(scope);
  const ends = Number(text.marksEnds);
  const width = typeof steps === "number" ? steps - ends : "tokens";
  const tokens = onnx.input(itemAt(outline.features, 0), "string", [BATCH, width]);
  onnx.metadata.set("tokenizing", JSON.stringify(stored.tokenizing));
  const known = text.vocabulary.labels.slice(FIRST_TOKEN);
  // Padding reads as the boundary, the first of which ends the text.
  const positions = onnx.positionAmong(tokens, ["", ...known]);
  const indices = onnx.pick(
    [BOUNDARY, ...known.map((_, at) => FIRST_TOKEN + at), UNKNOWN],
    positions,
  );
  const ended = onnx.op("Pad", [indices, onnx.integers([0, 0, 0, ends]), BOUNDARY]);
  onnx.bindSize(TIME, onnx.sizeAlong(ended, 1));
  const present = onnx.cast(onnx.op("Greater", [positions, 0]), "int32");
  const lengths = onnx.reshape(onnx.op("Add", [onnx.sumRows(present), ends]), [BATCH]);
  return new Map([
    [TOKENS, onnx.reshape(onnx.cast(ended, "float32"), [BATCH, steps, 1])],
    [LENGTHS, lengths],
  ]);
}

/** By the name of the kind. */
export const FEEDS = new Map<string, (scope: FeedScope) => Feeds | Promise<Feeds>>([
  ["table", (scope) => rows(scope, scope.pipeline.stored)],
  ["images", pixels],
  ["video", pixels],
  ["imageTable", rowsWithImages],
  ["sequences", series],
  ["text", tokenLists],
]);
