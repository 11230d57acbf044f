import { dirname, isAbsolute } from "node:path";
import * as z from "zod";
import { type ImageLayout, type ImageList, imageFiles } from "../../data/images/index.js";
import type { ImageContext } from "../../data/images/types.js";
import { withColumnType } from "../../data/intake.js";
import type { DataLog } from "../../data/log.js";
import { Pipeline } from "../../data/pipeline.js";
import { loadVersioned } from "../../data/stored.js";
import type { TargetCodec } from "../../data/target.js";
import { itemAt, range } from "../../support/lists.js";
import { isUri, joinPath } from "../../support/uri.js";
import { PATH } from "../images/examples.js";
import { dimensionsOf, predictionBatchSize, summariseInput } from "../images/shapes.js";
import { storedImageInput } from "../images/stored.js";
import type { DataSplit, ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import { selectExamples } from "../kinds/select.js";
import type { DataSource } from "../model.js";
import { TablePipeline } from "../table/pipeline.js";

export const IMAGE_TABLE_VERSION = 1;

const storedImageTable = z.strictObject({
  version: z.literal(IMAGE_TABLE_VERSION),
  kind: z.literal("imageTable"),
  /** The column of paths. */
  column: z.string(),
  input: storedImageInput,
  /** A table's pipeline, for the other columns. */
  table: z.unknown(),
});

type StoredImageTable = z.infer<typeof storedImageTable>;

export function readStored(json: unknown, file: string): StoredImageTable {
  const format = { schema: storedImageTable, version: IMAGE_TABLE_VERSION };
  return loadVersioned(format, json, file, (stored) => stored);
}

export async function openPipeline(json: unknown, file: string): Promise<FittedPipeline> {
  const stored = readStored(json, file);
  return new ImageTablePipeline(stored, await Pipeline.load(stored.table, file));
}

/** Reads a table, and the image that each row names, for a model. */
export class ImageTablePipeline implements FittedPipeline {
  readonly inputShapes: FittedPipeline["inputShapes"];
  readonly targets: readonly TargetCodec[];
  readonly outline: FittedPipeline["outline"];
  readonly intake: FittedPipeline["intake"];
  readonly leadingColumns = [PATH];
  readonly batchSize: number;
  private readonly table: TablePipeline;

  constructor(
    readonly stored: StoredImageTable,
    columns: Pipeline,
  ) {
    const { input, column } = stored;
    this.table = new TablePipeline(columns);
    this.inputShapes = { [input.name]: dimensionsOf(input.layout), ...this.table.inputShapes };
    this.intake = withColumnType(this.table.intake, column, "image");
    this.targets = columns.targets;
    this.batchSize = predictionBatchSize(input.layout);
    const others = columns.inputs.map(({ name, encoding, features }) => {
      return { name, encoding, features };
    });
    this.outline = {
      schema: columns.columns.map((one) => (one.name === column ? { ...one, type: "image" } : one)),
      features: [column, ...columns.features],
      inputs: [summariseInput(input, column), ...others],
    };
  }

  async read(source: DataSource, wanted: Wanted, log: DataLog): Promise<ExampleStream> {
    const { batchSize, stored } = this;
    const keep = [stored.column, ...(wanted.keep ?? [])];
    const rows = await this.table.read(source, { ...wanted, keep }, log);
    async function* batches(): ExampleStream["batches"] {
      for await (const batch of rows.batches) {
        await source.onNamedFiles?.(imagesNamedBy(batch, source).ids);
        // A batch of rows can name more images than memory holds.
        const positions = range(batch.count);
        for (let first = 0; first < batch.count; first += batchSize) {
          const part = selectExamples(batch, positions.slice(first, first + batchSize));
          yield (await withImages(part, stored.input, source, log)).examples;
        }
      }
    }
    return { ...rows, batches: batches() };
  }
}

/** The images that the rows name in their first column, each relative to its row's file. */
export function imagesNamedBy(rows: DataSplit, context: ImageContext): ImageList {
  const { signal, memoryLimit, uploads } = context;
  const paths = itemAt(rows.columns, 0).map((cell, row) =>
    uploads !== undefined || isAbsolute(cell) || isUri(cell)
      ? cell
      : joinPath(dirname(rows.originOf(row).file ?? ""), cell),
  );
  return imageFiles(paths, { signal, memoryLimit, uploads, placeOf: rows.originOf });
}

interface WithImages {
  readonly examples: DataSplit;
  readonly pixels: Uint8Array;
  /** Each example's position among the given rows. */
  readonly loaded: Int32Array;
}

/** Rejects the rows whose image cannot be read. */
export async function withImages(
  rows: DataSplit,
  { name, layout }: { readonly name: string; readonly layout: ImageLayout },
  context: ImageContext,
  log: DataLog,
): Promise<WithImages> {
  const { pixels, loaded } = await imagesNamedBy(rows, context).load(
    range(rows.count),
    layout,
    log,
  );
  const kept = loaded.length === rows.count ? rows : selectExamples(rows, loaded);
  return { examples: { ...kept, inputs: { [name]: pixels, ...kept.inputs } }, pixels, loaded };
}
