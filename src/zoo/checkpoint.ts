// A file of PyTorch weights, with what timm's `config.json` beside it says.

import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { ReadListeners } from "../data/progress.js";
import type { DenseArray } from "../ndarray/files/format.js";
import { decodeSafetensors } from "../ndarray/files/safetensors.js";
import { UserError } from "../support/errors.js";
import { readUserFile } from "../support/files.js";
import { sha256 } from "../support/sha256.js";

const FILES = { required: "model.safetensors", optional: "config.json" };

const side = z.int().min(1).max(4096);

const cardSchema = z.object({
  label_names: z.array(z.string()).optional(),
  pretrained_cfg: z
    .object({
      input_size: z.tuple([side, side, side]).optional(),
      crop_pct: z.number().min(0.1).optional(),
      mean: z.array(z.number()).optional(),
      std: z.array(z.number().positive()).optional(),
    })
    .optional(),
});

export interface Checkpoint {
  readonly file: string;
  readonly tensors: ReadonlyMap<string, DenseArray>;
  readonly card: z.output<typeof cardSchema>;
  /** Names these very weights without a path: the hub's commit, or the file's hash. */
  readonly pinned: string;
}

export interface FetchListeners extends ReadListeners {
  readonly signal?: AbortSignal | undefined;
}

export function isOnHub(weights: string): boolean {
  return weights.startsWith("hf:");
}

/** `weights` is an address on the hub, a file or a folder. */
export async function readCheckpoint(
  weights: string,
  { signal, onRead }: FetchListeners,
): Promise<Checkpoint> {
  if (!isOnHub(weights)) {
    return readLocal(weights);
  }
  const { fetchSnapshot } = await import("./hub.js");
  const { folder, pinned } = await fetchSnapshot(weights, FILES, {
    signal,
    onProgress: (source, progress) =>
      onRead?.({ ...progress, source, isDownload: true, pass: 1, rows: 0, totalRows: null }),
  });
  return readLocal(folder, pinned);
}

async function readLocal(path: string, pinned?: string): Promise<Checkpoint> {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  const file = isFolder ? join(path, FILES.required) : path;
  const bytes = await readUserFile(file);
  const cardFile = join(path, FILES.optional);
  return {
    file,
    tensors: decodeSafetensors(bytes, { file }),
    card: isFolder && existsSync(cardFile) ? await readCard(cardFile) : {},
    pinned: pinned ?? `sha256:${sha256(bytes)}`,
  };
}

async function readCard(file: string): Promise<Checkpoint["card"]> {
  const text = (await readUserFile(file)).toString();
  try {
    return cardSchema.parse(JSON.parse(text));
  } catch (cause) {
    throw new UserError({
      code: "bad-weights",
      at: { file },
      message: "this is not a config.json as timm writes it",
      hint: `Name ${FILES.required} itself as the weights, to do without it.`,
      cause,
    });
  }
}
