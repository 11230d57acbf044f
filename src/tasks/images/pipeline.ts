import {
  type ImageList,
  imageFiles,
  type LoadedImages,
  type OpenImages,
  openImages,
} from "../../data/images/index.js";
import { nounOf } from "../../data/images/types.js";
import type { DataLog } from "../../data/log.js";
import { loadVersioned } from "../../data/stored.js";
import { originOf, type RawTable, rawColumn } from "../../data/table.js";
import type { TargetCodec } from "../../data/target.js";
import { quote, UserError } from "../../support/errors.js";
import { range } from "../../support/lists.js";
import type { ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import { refuseReadingKeys } from "../kinds/reading-keys.js";
import type { DataSource } from "../model.js";
import { imageExamples, PATH } from "./examples.js";
import { LABEL, labelCodec, requireLabels } from "./labels.js";
import { dimensionsOf, predictionBatchSize, summariseInput } from "./shapes.js";
import { IMAGE_PIPELINE_VERSION, type StoredImagePipeline, storedImagePipeline } from "./stored.js";

export function openPipeline(json: unknown, file: string): ImagePipeline {
  const format = { schema: storedImagePipeline, version: IMAGE_PIPELINE_VERSION };
  return loadVersioned(format, json, file, (stored) => new ImagePipeline(stored));
}

/** How a source is listed, and the most images that one example holds. */
export interface Medium extends Pick<ImageList, "noun"> {
  readonly open: OpenImages;
  readonly files: typeof imageFiles;
  readonly frames: number;
}

/** Reads images for a model. */
export class ImagePipeline implements FittedPipeline {
  readonly inputShapes: FittedPipeline["inputShapes"];
  readonly targets: readonly TargetCodec[];
  readonly outline: FittedPipeline["outline"];
  readonly intake: FittedPipeline["intake"];
  readonly leadingColumns = [PATH];
  readonly batchSize: number;

  constructor(
    readonly stored: StoredImagePipeline,
    private readonly medium: Medium = { open: openImages, files: imageFiles, frames: 1 },
  ) {
    const { input } = stored;
    this.inputShapes = { [input.name]: dimensionsOf(input.layout) };
    this.targets = stored.targets.map(labelCodec);
    this.batchSize = Math.ceil(predictionBatchSize(input.layout) / medium.frames);
    const noun = medium.noun ?? "image";
    this.intake = { columns: [{ name: noun, type: noun }], rowsAreSteps: false };
    const targetColumns = this.targets.map(({ name, kind }) => {
      return { name, type: kind === "values" ? "double" : "categorical", role: "target" } as const;
    });
    this.outline = {
      schema: [{ name: PATH, type: "image", role: "input" }, ...targetColumns],
      features: [PATH],
      inputs: [summariseInput(input, PATH)],
    };
  }

  async read(source: DataSource, wanted: Wanted, log: DataLog): Promise<ExampleStream> {
    const { keep = [] } = wanted;
    const paths = [source.path, ...(source.morePaths ?? [])];
    const file = paths.join(", ");
    const known = wanted.target ? this.targets[0] : undefined;
    refuseUnknownColumns(keep, file, nounOf(this.medium));
    const needsLabels = known !== undefined || keep.includes(LABEL);
    const list = source.rows
      ? this.listRows(source.rows, source)
      : await this.listPaths(paths, source, needsLabels, log);
    const target = wanted.targetIsOptional && list.labels === undefined ? undefined : known;
    const labels = target !== undefined || keep.includes(LABEL) ? requireLabels(list, file) : [];
    const kept = keep.map((name) => (name === LABEL ? labels : list.ids));

    const decoded = this.decodeAhead(list, log);
    const meter = log.meter?.begin(file, { totalRows: list.count });
    async function* batches(): ExampleStream["batches"] {
      for await (const images of meter?.count(decoded) ?? decoded) {
        yield imageExamples(list, images, { target, kept }, log);
      }
    }
    // No file stays open between batches.
    return { file, batches: batches(), close: () => {} };
  }

  private listRows(rows: RawTable, { uploads = new Map(), signal }: DataSource): ImageList {
    const names = rawColumn(rows, nounOf(this.medium));
    return this.medium.files(names, { uploads, signal, placeOf: (row) => originOf(rows, row) });
  }

  private listPaths(
    paths: string[],
    source: DataSource,
    needsLabels: boolean,
    log: DataLog,
  ): Promise<ImageList> {
    const { pictures, reading } = source;
    return pictures === undefined || this.medium.files !== imageFiles
      ? this.list(paths, source, needsLabels, log)
      : pictures(() => this.list(paths, { reading }, needsLabels, log));
  }

  private list(
    path: string[],
    { reading, signal }: Pick<DataSource, "reading" | "signal">,
    needsLabels: boolean,
    log: DataLog,
  ): Promise<ImageList> {
    if (path.includes("-")) {
      const noun = nounOf(this.medium);
      throw new UserError({
        code: "bad-usage",
        message: `a model of ${noun}s cannot read standard input`,
        hint: `Name the ${noun} files or their folders.`,
      });
    }
    const labelKeys = needsLabels ? ["data.labels", "data.pattern"] : [];
    refuseReadingKeys(reading, ["data.maxPixels", ...labelKeys]);
    const ofTraining = needsLabels ? this.stored.pattern : undefined;
    const { labels, maxPixels, pattern = ofTraining } = reading?.data ?? {};
    const context = { signal, findLabels: needsLabels };
    return this.medium.open({ path, labels, pattern, maxPixels }, log, context);
  }

  /** The next batch is under way while this one is used. */
  private async *decodeAhead(
    list: ImageList,
    log: DataLog,
  ): AsyncGenerator<LoadedImages & { readonly rowCount: number }, void> {
    const { batchSize, stored } = this;
    const start = (first: number): Promise<LoadedImages> => {
      const indices = range(Math.min(batchSize, list.count - first)).map((index) => first + index);
      const loading = list.load(indices, stored.input.layout, log);
      // A failure is thrown when its turn comes, and must not count as unhandled until then.
      loading.catch(() => {});
      return loading;
    };
    let next = start(0);
    for (let first = 0; first < list.count; first += batchSize) {
      const images = await next;
      if (first + batchSize < list.count) {
        next = start(first + batchSize);
      }
      yield { ...images, rowCount: images.loaded.length };
    }
  }
}

function refuseUnknownColumns(keep: readonly string[], file: string, noun: string): void {
  const unknown = keep.find((name) => name !== LABEL && name !== PATH);
  if (unknown !== undefined) {
    throw new UserError({
      code: "missing-column",
      at: { file },
      message: `${noun}s have no column named ${quote(unknown)}`,
      hint: `Keep ${LABEL}, the only column that they have besides their path.`,
    });
  }
}
