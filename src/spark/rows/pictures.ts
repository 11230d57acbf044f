// A source of picture files. This machine lists them, and executors decode them.

import { stat } from "node:fs/promises";
import { type ImageList, imageFiles } from "../../data/images/index.js";
import { isNamedAsPicture } from "../../data/images/signatures.js";
import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { isUri } from "../../support/uri.js";
import type { Cluster } from "../cluster.js";
import { fromFrame, type TaskContext, toFrame } from "../executor-task.js";
import { listSource, localFiles, type SourceFile } from "./files.js";
import type { PlannedSource } from "./plan.js";

type Listed = Pick<ImageList, "ids" | "labels" | "whyUnlabelled">;

/** `list` finds the pictures as a local run does. */
export async function planPictures(
  cluster: Cluster,
  paths: readonly string[],
  list: () => Promise<ImageList>,
): Promise<PlannedSource> {
  const { files, ...listed } = paths.some(isUri)
    ? await listRemote(cluster, paths)
    : await listLocal(await list(), paths);
  const dataset = await cluster.readFiles(files);
  return { dataset, plan: await cluster.share(toFrame(listed).bytes) };
}

async function listLocal(
  { ids, labels, whyUnlabelled }: ImageList,
  paths: readonly string[],
): Promise<Listed & { files: SourceFile[] }> {
  // The images of a packed file are named by their places in it.
  if ((await stat(ids[0] ?? "").catch(() => undefined)) === undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: paths.join(", ") },
      message: "--spark cannot give a model packed images, as in IDX, CIFAR and .npy files",
      hint: "Leave out --spark, or give a folder of pictures.",
    });
  }
  return { ids, labels, whyUnlabelled, files: await localFiles(ids) };
}

async function listRemote(
  cluster: Cluster,
  paths: readonly string[],
): Promise<Listed & { files: SourceFile[] }> {
  const choose = (names: readonly string[]): string[] => names.filter(isNamedAsPicture);
  const files = await listSource(cluster, { path: [...paths], choose });
  const ids = files.map(({ name }) => name);
  return { ids, files, whyUnlabelled: "the folders of a URI do not count as classes" };
}

export async function picturesOf(
  context: TaskContext,
  maxPixels: number | undefined,
): Promise<ImageList> {
  const { ids, labels, whyUnlabelled } = fromFrame<Listed>({ bytes: itemAt(context.shared, 0) });
  const uploads = new Map<string, Uint8Array>();
  const indices: number[] = [];
  for await (const { key, bytes } of itemAt(context.inputs, 0)) {
    uploads.set(itemAt(ids, key), bytes);
    indices.push(key);
  }
  const list = imageFiles([...uploads.keys()], { uploads, maxPixels, signal: context.signal });
  return {
    ...list,
    labels: labels && indices.map((index) => itemAt(labels, index)),
    whyUnlabelled,
  };
}
