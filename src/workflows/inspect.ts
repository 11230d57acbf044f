import { printConfig } from "../config/print.js";
import { nameAfterFile } from "../config/request.js";
import { countParameters } from "../model/manifest.js";
import { openModel } from "../tasks/index.js";
import type { InspectRequest, InspectResult } from "./types.js";

/** Verifies a model zip and says what it holds. */
export async function inspect(request: InspectRequest): Promise<InspectResult> {
  const { saved, model } = await openModel(request.model);
  const { config, manifest, layers } = saved;
  return {
    model: request.model,
    name: typeof config.name === "string" ? config.name : nameAfterFile(request.model),
    formatVersion: manifest.formatVersion,
    task: saved.task,
    ...model.outline,
    layers,
    parameters: countParameters(layers),
    weightsSha256: saved.weightsSha256,
    dataFingerprint: saved.dataFingerprint,
    entries: Object.entries(manifest.entries).map(([name, entry]) => ({ name, ...entry })),
    config,
    configYaml: printConfig(config),
  };
}
