import { printConfig } from "../config/print.js";
import { nameAfterFile } from "../config/request.js";
import { loadZipOrSource } from "../interop/any-model.js";
import { countParameters } from "../model/manifest.js";
import type { SavedModel } from "../model/zip.js";
import { openModel } from "../tasks/index.js";
import {
  type ForeignSummary,
  type InspectForeignRequest,
  inspectSource,
  summariseTensors,
} from "./import.js";
import type { InspectRequest, InspectResult } from "./types.js";

/** A model zip or another framework's file. Any option but `model` is for the second. */
export async function inspectAny(
  request: InspectForeignRequest,
): Promise<InspectResult | ForeignSummary> {
  const { model, ...options } = request;
  if (Object.values(options).some((value) => value !== undefined)) {
    return inspectSource(request);
  }
  const { saved, source } = await loadZipOrSource(model);
  return saved === undefined ? inspectSource(request, source) : describeZip(request, saved);
}

/** Verifies a model zip and says what it holds. */
export function inspect(request: InspectRequest): Promise<InspectResult> {
  return describeZip(request);
}

async function describeZip(request: InspectRequest, loaded?: SavedModel): Promise<InspectResult> {
  const { saved, model } = await openModel(loaded ?? request.model);
  const types = model.tensors?.types;
  const { config, manifest, layers } = saved;
  return {
    model: request.model,
    name: typeof config.name === "string" ? config.name : nameAfterFile(request.model),
    formatVersion: manifest.formatVersion,
    task: saved.task,
    ...model.outline,
    ...(types && {
      tensors: { inputs: summariseTensors(types.inputs), outputs: summariseTensors(types.outputs) },
    }),
    layers,
    parameters: countParameters(layers),
    weightsSha256: saved.weightsSha256,
    dataFingerprint: saved.dataFingerprint,
    entries: Object.entries(manifest.entries).map(([name, entry]) => ({ name, ...entry })),
    config,
    configYaml: printConfig(config),
  };
}
