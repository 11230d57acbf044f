import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { refuseRepeats } from "../source-files.js";
import { detectFormat } from "./detect.js";
import { expandPath, type SourceItem } from "./find-pictures.js";
import type { ImageFormat, ImageSourceOptions } from "./options.js";
import { openPictures } from "./picture-source.js";
import type { ImageContext, ImageList } from "./types.js";

export interface OpenImagesContext extends ImageContext {
  /** For IDX without `labels`: takes the labels file that lies beside it, if there is one. */
  readonly findLabels?: boolean | undefined;
}

/** Lists a source's images. Its paths must be resolved already. */
export async function openImages(
  source: ImageSourceOptions,
  log: DataLog,
  context: OpenImagesContext = {},
): Promise<ImageList> {
  const items = await expandPaths(source.path);
  const format = source.format ?? (await formatOf(itemAt(items, 0)));
  refuseIdleKeys(source, format);
  if (format === "images") {
    return openPictures(items, source, log, context);
  }
  const paths = items.map(({ path }) => path);
  refuseRepeats(paths);
  const labelPaths = (await expandPaths(source.labels ?? [])).map(({ path }) => path);
  const { openPacked } = await import("./packed/open.js");
  return openPacked({ format, paths, labelPaths }, context);
}

export type OpenImages = typeof openImages;

export async function expandPaths(paths: string | readonly string[]): Promise<SourceItem[]> {
  const expanded: SourceItem[][] = [];
  for (const path of [paths].flat()) {
    expanded.push(await expandPath(path));
  }
  return expanded.flat();
}

async function formatOf({ path, isFolder }: SourceItem): Promise<ImageFormat> {
  if (isFolder) {
    return "images";
  }
  return (await detectFormat(path)) ?? (path.endsWith(".bin") ? "cifar" : "images");
}

function refuseIdleKeys(source: ImageSourceOptions, format: ImageFormat): void {
  const idle = format === "images" ? (["labels"] as const) : (["pattern", "maxPixels"] as const);
  const key = idle.find((name) => source[name] !== undefined);
  if (key !== undefined) {
    throw new UserError({
      code: "dead-key",
      at: { file: [source.path].flat().join(", ") },
      message: `${key} has no effect on the format ${format}`,
      hint: "Remove it, or correct the format.",
    });
  }
}
