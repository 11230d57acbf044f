import { join, resolve } from "node:path";
import { stringify } from "yaml";
import {
  DATASETS,
  type Dataset,
  type DatasetBlock,
  type DatasetPart,
} from "../data/datasets/catalogue.js";
import { fetchDataset, isFetched } from "../data/datasets/fetch.js";
import type { ReadListeners } from "../data/progress.js";
import { cachePath } from "../support/cache-folder.js";
import { quote, UserError } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";

export interface DatasetSummary
  extends Pick<Dataset, "name" | "description" | "credit" | "licence" | "homepage"> {
  /** The size of the download. */
  readonly bytes: number;
  readonly folder: string;
}

export interface DatasetList {
  readonly datasets: readonly (DatasetSummary & { readonly isCached: boolean })[];
}

export interface GetDatasetRequest extends ReadListeners {
  readonly name: string;
  /** In place of the dataset's folder in the cache. */
  readonly folder?: string | undefined;
  readonly mirror?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface GetDatasetResult extends DatasetSummary {
  /** The files that were not there already. */
  readonly downloaded: readonly string[];
  readonly data: DatasetBlock;
  /** `data` as it goes into a config. */
  readonly yaml: string;
}

function summarize(dataset: Dataset, folder = cachePath("datasets", dataset.name)): DatasetSummary {
  const { name, description, credit, licence, homepage, files } = dataset;
  const bytes = files.reduce((total, file) => total + file.bytes, 0);
  return { name, description, credit, licence, homepage, bytes, folder: resolve(folder) };
}

export async function listDatasets(): Promise<DatasetList> {
  const listed = DATASETS.map(async (dataset) => {
    const summary = summarize(dataset);
    return { ...summary, isCached: await isFetched(dataset, summary.folder) };
  });
  return { datasets: await Promise.all(listed) };
}

export async function getDataset(
  { name, folder, mirror, signal, onRead }: GetDatasetRequest,
  catalogue: readonly Dataset[] = DATASETS,
): Promise<GetDatasetResult> {
  const dataset = catalogue.find((entry) => entry.name === name);
  if (dataset === undefined) {
    const names = catalogue.map((entry) => entry.name);
    throw new UserError({
      code: "unknown-dataset",
      message: `unknown dataset ${quote(name)}`,
      hint: suggestName(name, names),
    });
  }
  checkMirror(mirror);
  const summary = summarize(dataset, folder);
  const downloaded = await fetchDataset(dataset, summary.folder, {
    mirror,
    signal,
    onProgress: (source, progress) =>
      onRead?.({ ...progress, source, isDownload: true, pass: 1, rows: 0, totalRows: null }),
  });
  const { format, test } = dataset.data;
  const data = {
    format,
    ...within(summary.folder, dataset.data),
    ...(test && { test: within(summary.folder, test) }),
  };
  return { ...summary, downloaded, data, yaml: stringify({ data }, { lineWidth: 0 }) };
}

function within(folder: string, { path, labels }: DatasetPart): DatasetPart {
  return { path: join(folder, path), ...(labels && { labels: join(folder, labels) }) };
}

function checkMirror(mirror: string | undefined): void {
  if (mirror === undefined) {
    return;
  }
  // The address is not repeated, since it may hold a password.
  if (!/^https?:\/\/[^@/?#]+(\/[^?#]*)?$/i.test(mirror) || !URL.canParse(mirror)) {
    throw new UserError({
      code: "bad-usage",
      message: "the mirror is not a plain http or https address",
      hint: "Write it as https://HOST/FOLDER, without a password or a query.",
    });
  }
}
