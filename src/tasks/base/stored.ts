// What a model's zip keeps of its base, to build the same network for further training.

import * as z from "zod";
import { requireMemory } from "../../engine/memory.js";
import { fixedCount } from "../../graph/shape.js";
import type { Weights } from "../../graph/stored.js";
import { parseStored } from "../../model/damage.js";
import { BASE_ENTRY, type SavedModel } from "../../model/zip.js";
import type { LoadedBase } from "./load.js";

const storedSchema = z.strictObject({
  version: z.literal(1),
  fingerprint: z.string(),
  pipeline: z.unknown(),
  graph: z.unknown(),
  shapes: z.array(z.tuple([z.string(), z.array(z.int().nonnegative()).readonly()])),
});

type StoredBase = z.output<typeof storedSchema>;

export function storeBase({ fingerprint, contents }: LoadedBase): StoredBase {
  const { pipeline, graph, weights } = contents;
  const shapes = [...weights].map(([name, { shape }]): StoredBase["shapes"][number] => [
    name,
    shape,
  ]);
  return { version: 1, fingerprint, pipeline, graph, shapes };
}

export function storedBase({ base, file }: SavedModel): StoredBase {
  return parseStored(storedSchema, base, { file, entry: BASE_ENTRY });
}

/** Zeros, since the values are among the weights of the model that is trained further. */
export function weightsOfStoredBase({ shapes }: StoredBase): Weights {
  return new Map(
    shapes.map(([name, shape]) => {
      requireMemory(fixedCount(shape) * Float32Array.BYTES_PER_ELEMENT);
      return [name, { shape, data: new Float32Array(fixedCount(shape)) }];
    }),
  );
}
