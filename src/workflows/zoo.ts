import { basename, dirname } from "node:path";
import { saveModel } from "../model/zip.js";
import { quote, UserError } from "../support/errors.js";
import { checkWritable } from "../support/files.js";
import { configTextOf, ZOO, type ZooEntry, zooEntry } from "../zoo/catalogue.js";
import type { FetchListeners } from "../zoo/checkpoint.js";
import { refuseToReplaceFiles } from "./output-guard.js";
import { writeNewFiles } from "./project/new-files.js";

export interface ZooSummary extends Pick<ZooEntry, "name" | "description" | "parameters"> {
  readonly weights: string | null;
}

export interface ZooList {
  readonly networks: readonly ZooSummary[];
}

export interface GetFromZooRequest extends FetchListeners {
  readonly name: string;
  /** `hf:OWNER/NAME[@REVISION]`, a safetensors file or a folder. */
  readonly weights?: string | undefined;
  /** A `.yaml` gets the config and a `.zip` a model. By default a model, if there are weights. */
  readonly out?: string | undefined;
}

export interface GetFromZooResult {
  readonly name: string;
  readonly out: string;
  /** With their commit, or as their hash. Null if a config was written. */
  readonly weights: string | null;
}

export function listZoo(): ZooList {
  const networks = ZOO.map(({ name, description, parameters, weights = null }) => {
    return { name, description, parameters, weights };
  });
  return { networks };
}

export async function getFromZoo(request: GetFromZooRequest): Promise<GetFromZooResult> {
  const { name, weights } = request;
  const entry = zooEntry(name);
  const out = request.out ?? `${name}.${(weights ?? entry.weights) ? "zip" : "yaml"}`;
  if (/\.ya?ml$/i.test(out) && weights === undefined) {
    await writeNewFiles(dirname(out), [{ path: basename(out), content: configTextOf(entry) }]);
    return { name, out, weights: null };
  }
  if (!/\.zip$/i.test(out)) {
    throw new UserError({
      code: "bad-output",
      message: `${quote(out)} cannot hold ${weights === undefined ? "a network" : "weights"}`,
      hint: "End --out in .zip for a model with weights, or in .yaml for the config alone.",
    });
  }
  await refuseToReplaceFiles(out, weights === undefined ? [] : [weights]);
  await checkWritable(out);
  const { loadPretrained } = await import("../tasks/base/pretrained.js");
  const { classifierOf } = await import("../tasks/base/classifier.js");
  const pretrained = await loadPretrained(entry, request);
  request.signal?.throwIfAborted();
  await saveModel(out, classifierOf(pretrained));
  return { name, out, weights: pretrained.pinned };
}
