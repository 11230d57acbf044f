import { basename } from "node:path";
import { tsne } from "../../cluster/tsne.js";
import { nearestWords } from "../../nlp/neighbours.js";
import type { WordVectors } from "../../nlp/word-vectors.js";
import { mapPage } from "../../reports/map/page.js";
import { UserError, type Warning } from "../../support/errors.js";
import { checkWritable, writeFileAtomically } from "../../support/files.js";
import { itemAt } from "../../support/lists.js";
import { refuseToReplaceFiles } from "../output-guard.js";
import { openSource, requireCount, type VectorsRequest } from "./source.js";

const USUAL_WORDS = 1000;
const USUAL_NEIGHBOURS = 30;

export interface PlotVectorsRequest extends VectorsRequest {
  /** An HTML page. */
  readonly out: string;
  /** Plots these and their neighbours, in place of the first words. */
  readonly words?: readonly string[] | undefined;
  /** How many first words, or how many neighbours of each word. */
  readonly top?: number | undefined;
  readonly seed?: number | undefined;
  readonly threads?: number | undefined;
}

export interface PlotVectorsResult {
  readonly out: string;
  readonly words: number;
  readonly points: readonly { readonly word: string; readonly x: number; readonly y: number }[];
  readonly warnings: readonly Warning[];
}

export async function plotVectors(request: PlotVectorsRequest): Promise<PlotVectorsResult> {
  const { model, out, words: centres = [], top, seed, threads, signal } = request;
  requireCount("top", top);
  if (!/\.html?$/i.test(out)) {
    const hint = "End its name in .html. With --json, the places are printed too.";
    throw new UserError({
      code: "bad-output",
      at: { file: out },
      message: "a plot is a page",
      hint,
    });
  }
  await refuseToReplaceFiles(out, [model]);
  await checkWritable(out);
  const first = Math.min(top ?? USUAL_WORDS, request.limit ?? Number.POSITIVE_INFINITY);
  const limit = centres.length === 0 ? first : request.limit;
  const { vectors, warnings } = await openSource({ ...request, limit });

  const groupOf = neighbourhoods(vectors, centres, top ?? USUAL_NEIGHBOURS);
  const words = centres.length === 0 ? vectors.words : [...groupOf.keys()];
  const values = new Float32Array(words.length * vectors.size);
  for (const [row, word] of words.entries()) {
    values.set(vectors.vectorOf(word), row * vectors.size);
  }
  const matrix = { rows: words.length, width: vectors.size, values };
  const places = await tsne(matrix, { metric: "cosine", seed, threads, signal });
  const points = words.map((word, row) => {
    return { word, x: itemAt(places, 2 * row), y: itemAt(places, 2 * row + 1) };
  });

  const note = "Laid out by t-SNE: words that lie close are alike, but long distances mean little.";
  const page = await mapPage(
    { kind: "Word vectors", subject: basename(model), note },
    {
      noun: "word",
      points: points.map(({ word, x, y }) => ({ name: word, x, y, group: groupOf.get(word) })),
      groups: centres.map((name) => ({ name, keywords: [] })),
      showsNames: true,
    },
  );
  await writeFileAtomically(out, page);
  return { out, words: words.length, points, warnings };
}

/** Each centre and each of its neighbours, with the place of the first centre that it is near. */
function neighbourhoods(
  vectors: WordVectors,
  centres: readonly string[],
  top: number,
): Map<string, number> {
  const groupOf = new Map(centres.map((centre, group) => [centre, group]));
  for (const [group, centre] of centres.entries()) {
    for (const { word } of nearestWords(vectors, { positive: [centre], top })) {
      groupOf.set(word, groupOf.get(word) ?? group);
    }
  }
  return groupOf;
}
