import { Annotations } from "../../data/boxes/annotations.js";
import { imageFiles } from "../../data/images/picture-list.js";
import type { ImageList } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import { loadVersioned } from "../../data/stored.js";
import { originOf, rawColumn } from "../../data/table.js";
import { quote, UserError } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import { PATH } from "../images/examples.js";
import { dimensionsOf, predictionBatchSize, summariseInput } from "../images/shapes.js";
import type { ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import { refuseReadingKeys } from "../kinds/reading-keys.js";
import type { DataSource } from "../model.js";
import { describeScenes, listPictures, type SceneBatch } from "./scenes.js";
import {
  BOXES,
  SCENE_PIPELINE_VERSION,
  type StoredScenePipeline,
  storedScenePipeline,
} from "./stored.js";

const IMAGE_COLUMN = "image";

interface SceneStream extends ExampleStream {
  readonly batches: AsyncIterable<SceneBatch>;
}

export function openPipeline(json: unknown, file: string): ScenePipeline {
  const format = { schema: storedScenePipeline, version: SCENE_PIPELINE_VERSION };
  return loadVersioned(format, json, file, (stored) => new ScenePipeline(stored));
}

/** Reads pictures for a detector. */
export class ScenePipeline implements FittedPipeline {
  readonly inputShapes: FittedPipeline["inputShapes"];
  readonly targets = [];
  readonly outline: FittedPipeline["outline"];
  readonly intake: FittedPipeline["intake"];
  readonly leadingColumns = [PATH];
  readonly batchSize: number;

  constructor(readonly stored: StoredScenePipeline) {
    const { input } = stored;
    this.inputShapes = { [input.name]: dimensionsOf(input.layout) };
    this.batchSize = predictionBatchSize(input.layout);
    this.intake = { columns: [{ name: IMAGE_COLUMN, type: "image" }], rowsAreSteps: false };
    this.outline = {
      schema: [
        { name: PATH, type: "image", role: "input" },
        { name: BOXES, type: "boxes", role: "target" },
      ],
      features: [PATH],
      inputs: [summariseInput(input, PATH)],
    };
  }

  async read(source: DataSource, wanted: Wanted, log: DataLog): Promise<SceneStream> {
    const { batchSize, stored } = this;
    const { reading, uploads } = source;
    const roots = [source.path, ...(source.morePaths ?? [])];
    const file = roots.join(", ");
    refuseKeptColumns(wanted, file);
    refuseReadingKeys(reading, ["data.maxPixels", ...(wanted.target ? ["data.labels"] : [])]);
    const list = await listSource(source, roots, log);
    const { givenNames, usualNames, classes, input } = stored;
    const folders = [reading?.data?.labels ?? []].flat();
    const annotations = wanted.target
      ? new Annotations({ roots, folders, givenNames, usualNames })
      : undefined;

    async function* batches(): AsyncGenerator<SceneBatch & { rowCount: number }, void> {
      for (let first = 0; first < list.count; first += batchSize) {
        const count = Math.min(batchSize, list.count - first);
        const indices = range(count).map((index) => first + index);
        const images = await list.load(indices, input.layout, log);
        const batch = await describeScenes(list, images, { annotations, classes, uploads }, log);
        yield { ...batch, rowCount: batch.count };
      }
    }
    const meter = log.meter?.begin(file, { totalRows: list.count });
    // No file stays open between batches.
    return { file, batches: meter?.count(batches()) ?? batches(), close: () => {} };
  }
}

async function listSource(source: DataSource, roots: string[], log: DataLog): Promise<ImageList> {
  const { rows, uploads = new Map(), signal, reading } = source;
  if (rows !== undefined) {
    const names = rawColumn(rows, IMAGE_COLUMN);
    return imageFiles(names, { uploads, signal, placeOf: (row) => originOf(rows, row) });
  }
  if (roots.includes("-")) {
    throw new UserError({
      code: "bad-usage",
      message: "a detector cannot read standard input",
      hint: "Name the picture files or their folders.",
    });
  }
  const pictures = await listPictures(roots, log, signal);
  return imageFiles(pictures, { signal, maxPixels: reading?.data?.maxPixels });
}

function refuseKeptColumns({ keep: [column] = [] }: Wanted, file: string): void {
  if (column !== undefined) {
    throw new UserError({
      code: "missing-column",
      at: { file },
      message: `a detector's pictures have no column ${quote(column)} to keep or slice by`,
      hint: "Leave it out. The path is always written.",
    });
  }
}
