// Reads `network.base`, and lets it settle the keys that the config leaves open.

import { loadOrImport } from "../../interop/any-model.js";
import {
  type ImportedOutline,
  type ImportedStructure,
  restoreImported,
} from "../../interop/imported-model.js";
import { IMPORTED } from "../../interop/imported-task.js";
import type { ModelContents } from "../../model/zip.js";
import { encodeSafetensors } from "../../ndarray/files/safetensors.js";
import type { BaseOptions } from "../../nn/base-options.js";
import { BASE_PATH } from "../../nn/blueprint.js";
import { updaters } from "../../nn/updaters/index.js";
import { ConfigError, quote } from "../../support/errors.js";
import { sha256 } from "../../support/sha256.js";
import { findInZoo } from "../../zoo/catalogue.js";
import type { SharedOptions } from "../kinds/options.js";
import type { PlanContext } from "../plan.js";
import { storedBase, weightsOfStoredBase } from "./stored.js";
import { baseOfTrained } from "./trained.js";

export interface LoadedBase {
  readonly options: BaseOptions;
  readonly contents: ImportedStructure & Pick<ModelContents, "weights">;
  readonly outline: ImportedOutline;
  readonly file: string;
  /** Stands for the file in a stored config, which holds no path. */
  readonly fingerprint: string;
  /** For a network of the zoo: its weights' commit or hash. */
  readonly pinnedWeights?: string;
  /** No new layers follow, so its own outputs predict the targets. */
  readonly keepsHead: boolean;
  /** Its head is kept and it is frozen. */
  readonly learnsNothing: boolean;
}

export async function loadBase(
  config: SharedOptions,
  context: PlanContext,
): Promise<LoadedBase | undefined> {
  const { network } = config;
  const options = network?.base;
  if (network === undefined || options === undefined) {
    return undefined;
  }
  const keepsHead = network.layers.length === 0;
  const learnsNothing =
    keepsHead && options.freeze === true && !options.unfreezeAfter && !options.edits?.length;
  if (keepsHead && options.cut !== undefined) {
    refuseDeadKey([...BASE_PATH, "cut"], "no layers follow the base", "Add `layers: [output]`.");
  }
  if (options.unfreezeAfter !== undefined && options.freeze === false) {
    refuseDeadKey([...BASE_PATH, "unfreezeAfter"], "nothing is frozen", "Add `freeze`.");
  }
  for (const key of keepsHead ? [] : (["loss", "classWeights"] as const)) {
    if (options[key] !== undefined) {
      refuseDeadKey(
        [...BASE_PATH, key],
        "new layers replace the base's output",
        "Move it to their `output` layer.",
      );
    }
  }
  if (learnsNothing && context.isWritten(["training"])) {
    refuseDeadKey(
      ["training"],
      "the base is frozen and no layers follow it",
      "Remove it, or remove `freeze`.",
    );
  }
  const found = inheritedBase(options, context) ?? (await readBase(options, config, context));
  const { outline } = restoreImported(found.contents, found.file);
  return { ...found, options, outline, keepsHead, learnsNothing };
}

type Found = Pick<LoadedBase, "contents" | "file" | "fingerprint" | "pinnedWeights">;

function refuseDeadKey(path: string[], reason: string, hint: string): never {
  const message = `${path.join(".")} has no effect, because ${reason}`;
  throw new ConfigError({ code: "dead-key", path, message, hint });
}

/** A model that is trained further holds its base's structure, so the first file is not needed. */
function inheritedBase({ model }: BaseOptions, { base: saved }: PlanContext): Found | undefined {
  const stored = saved?.base === undefined ? undefined : storedBase(saved);
  if (saved === undefined || stored?.fingerprint !== model) {
    return undefined;
  }
  const contents = { ...stored, weights: weightsOfStoredBase(stored) };
  return { contents, file: saved.file, fingerprint: model };
}

async function readBase(
  options: BaseOptions,
  config: object,
  context: PlanContext,
): Promise<Found> {
  const entry = findInZoo(options.model);
  if (entry !== undefined) {
    const { zooBaseOfConfig } = await import("./zoo.js");
    const { contents, pinned } = await zooBaseOfConfig(entry, options, config, context);
    return {
      contents,
      file: entry.name,
      fingerprint: fingerprintOf(contents),
      pinnedWeights: pinned,
    };
  }
  if (options.weights !== undefined) {
    refuseDeadKey(
      [...BASE_PATH, "weights"],
      `${quote(options.model)} is no network of the zoo`,
      "Remove it, or choose a name that `lathe zoo list` shows.",
    );
  }
  const path = [...BASE_PATH, "model"];
  const file = context.filePath(path);
  const model = await loadOrImport(file);
  const contents = model.task === IMPORTED ? model : baseOfTrained(model, file);
  return { contents, file, fingerprint: fingerprintOf(contents) };
}

function fingerprintOf({ pipeline, graph, weights }: LoadedBase["contents"]): string {
  const structure = JSON.stringify([pipeline, graph]);
  return `sha256:${sha256(structure + sha256(encodeSafetensors(weights)))}`;
}

/** The base's weights expect its own scaling and image size, and not what would be inferred. */
export function withDefaultsOfBase<
  Options extends SharedOptions & Readonly<Record<string, unknown>>,
>(
  options: Options,
  { outline }: LoadedBase,
  keys: readonly string[],
  context: PlanContext,
): Options {
  const isOpen = (...path: string[]): boolean => !context.isWritten(path);
  const optimizer = updaters.choice().safeParse(outline.training.optimizer).data;
  const takesOptimizer =
    optimizer &&
    isOpen(...BASE_PATH, "optimizer") &&
    isOpen("training", "optimizer") &&
    isOpen("training", "weightDecay");
  // A crop would cut off the objects that a detector looks for.
  const mayCrop = isOpen("image", "fit") && !keys.includes("detection");
  const image = keys.includes("image") && imageOf(outline, mayCrop);
  return {
    ...options,
    ...(keys.includes("normalizer") && isOpen("normalizer") && { normalizer: { none: {} } }),
    ...(image && { image: { ...image, ...(options.image as object | undefined) } }),
    ...(takesOptimizer && { training: { ...options.training, optimizer } }),
  };
}

function imageOf(
  { inputs, fit, cropShare }: ImportedOutline,
  mayCrop: boolean,
): object | undefined {
  const input = inputs.find(({ shape }) => shape.length === 4);
  if (input === undefined) {
    return undefined;
  }
  const [, first, second, third] = input.shape;
  const [height, width, channels] = input.channelsFirst
    ? [second, third, first]
    : [first, second, third];
  return {
    ...(typeof height === "number" && typeof width === "number" && { size: [height, width] }),
    ...((channels === 1 || channels === 3) && { channels }),
    ...(fit && { fit }),
    ...(mayCrop && cropShare && { cropShare }),
  };
}
