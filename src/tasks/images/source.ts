// Listing a config's training and test images.

import { type ImageList, type OpenImages, openImages } from "../../data/images/index.js";
import type { DataLog } from "../../data/log.js";
import type { ConfigPath } from "../../support/errors.js";
import type { PlanContext } from "../plan.js";
import type { ImageDataOptions } from "./options.js";

type Data = ImageDataOptions["data"];
type Context = Pick<PlanContext, "filePath" | "signal" | "memoryLimit"> & {
  readonly open?: OpenImages;
};

export interface ImageSource {
  /** The source as messages name it. */
  readonly file: string;
  readonly list: ImageList;
}

export async function openSource(
  data: Data,
  part: "train" | "test",
  context: Context,
  log: DataLog,
): Promise<ImageSource> {
  const { format, pattern, maxPixels } = data;
  const own = part === "test" && data.test !== undefined ? data.test : data;
  const key = own === data ? ["data"] : ["data", "test"];
  const path = resolvePaths(own.path, [...key, "path"], context);
  const labels = own.labels && resolvePaths(own.labels, [...key, "labels"], context);
  const { signal, memoryLimit, open = openImages } = context;
  const list = await open({ format, path, labels, pattern, maxPixels }, log, {
    signal,
    memoryLimit,
    findLabels: true,
  });
  return { file: path.join(", "), list };
}

export function resolvePaths(
  given: string | string[],
  key: ConfigPath,
  context: Context,
): string[] {
  return typeof given === "string"
    ? [context.filePath(key)]
    : given.map((_, index) => context.filePath([...key, index]));
}
