// For each text, the training documents whose vectors have the largest cosine with its own.

import { damagedModel } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import { dotRows, unitRows } from "../../nlp/neighbours.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import type { Model } from "../model.js";
import type { EngineSettings } from "../task.js";
import { loadDocumentNames } from "./document-names.js";
import { predicting } from "./model.js";
import { openTextVectors } from "./text-vectors.js";

interface Neighbour {
  readonly name: string;
  readonly similarity: number;
}

export async function openNearest(
  saved: SavedModel,
  count: number,
  settings: EngineSettings,
): Promise<Pick<Model, "predict">> {
  const { pipeline, vectors } = await openTextVectors(saved, settings);
  const { size } = vectors;
  const names = loadDocumentNames(saved);
  const stored = saved.weights.get("documentVectors");
  if (stored?.shape.join() !== [names.length, size].join()) {
    throw damagedModel(saved.file, "its vectors do not fit its documents");
  }
  if (!Number.isInteger(count) || count < 1 || count > names.length) {
    throw new UserError({
      code: "bad-usage",
      at: { file: saved.file },
      message: `cannot give the ${count} nearest of ${names.length} documents`,
      hint: `Pass --nearest a number from 1 to ${names.length}.`,
    });
  }

  const documents = unitRows(stored.data, size);
  const ranks = range(count);
  const outputs = {
    names: ranks.flatMap((rank) => [`nearest[${rank + 1}]`, `similarity[${rank + 1}]`]),
    textOutputs: ranks.map((rank) => `nearest[${rank + 1}]`),
  };
  const predict = predicting(pipeline, outputs, (batch, log) => {
    const units = unitRows(vectors.of(batch, log), size);
    const found = range(batch.count).map((row) => {
      const unit = units.subarray(row * size, (row + 1) * size);
      return unit.some(Boolean) ? largest(dotRows(documents, unit), names, count) : [];
    });
    return ranks.flatMap((rank) => [
      found.map((neighbours) => neighbours[rank]?.name ?? ""),
      Float32Array.from(found, (neighbours) => neighbours[rank]?.similarity ?? 0),
    ]);
  });
  return { predict };
}

/** Of equals, the earlier comes first. */
function largest(cosines: Float32Array, names: readonly string[], count: number): Neighbour[] {
  const best: Neighbour[] = [];
  cosines.forEach((similarity, document) => {
    if (best.length < count || similarity > itemAt(best, -1).similarity) {
      const place = best.findLastIndex((other) => other.similarity >= similarity) + 1;
      best.splice(place, 0, { name: itemAt(names, document), similarity });
      best.length = Math.min(best.length, count);
    }
  });
  return best;
}
