import type { ImageList, LoadedImages } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import type { TargetCodec } from "../../data/target.js";
import { itemAt } from "../../support/lists.js";
import type { ExampleBatch } from "../kinds/kind.js";
import { selectExamples } from "../kinds/select.js";
import { truthOf, usablePositions } from "./labels.js";

/** The name by which layers read the images. */
export const IMAGE_INPUT = "image";

/** The column that names each image. */
export const PATH = "path";

export function cellsAt(cells: readonly string[], indices: ArrayLike<number>): string[] {
  return Array.from(indices, (index) => itemAt(cells, index));
}

interface Wanted {
  readonly target?: TargetCodec | undefined;
  /** Copied after the path, with a cell for each image of the list. */
  readonly kept?: readonly (readonly string[])[];
}

/** Rejects the images whose label does not suit the target. */
export function imageExamples(
  list: ImageList,
  { pixels, loaded, offsets }: LoadedImages,
  { target, kept = [] }: Wanted,
  log: DataLog,
): ExampleBatch {
  const ids = cellsAt(list.ids, loaded);
  const unlabelled: ExampleBatch = {
    count: loaded.length,
    inputs: { [IMAGE_INPUT]: pixels },
    ...(offsets && { offsets }),
    truth: new Map(),
    columns: [ids, ...kept.map((cells) => cellsAt(cells, loaded))],
    originOf: (example) => ({ file: itemAt(ids, example) }),
  };
  if (target === undefined) {
    return unlabelled;
  }
  const labels = cellsAt(list.labels ?? [], loaded);
  const truth = truthOf(labels, target);
  const labelled = { ...unlabelled, truth: new Map([[target.name, truth]]) };
  const usable = usablePositions({ ids, labels }, truth, target, log);
  return usable.length === loaded.length ? labelled : selectExamples(labelled, usable);
}
