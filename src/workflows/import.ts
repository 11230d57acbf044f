import type { DType } from "../engine/dtype.js";
import { DIM_PATTERN, type Dim } from "../graph/dims.js";
import type { TensorType } from "../graph/shape.js";
import { contentsOf, summariseLayers } from "../interop/imported-model.js";
import type { FormatOptions, ImportedNetwork } from "../interop/importer.js";
import type { ModelSource } from "../interop/model-source.js";
import { type OpenedModel, openForeign } from "../interop/open-foreign.js";
import { UnsupportedError, type UnsupportedPart } from "../interop/problems.js";
import { countParameters, type LayerSummary } from "../model/manifest.js";
import { saveModel } from "../model/zip.js";
import { ImportPlugins } from "../plugins/imported-layers.js";
import { quote, UserError, type Warning } from "../support/errors.js";
import { checkWritable } from "../support/files.js";
import { withOutputLock } from "../support/output-lock.js";
import { refuseToReplaceFiles } from "./output-guard.js";

export interface InspectForeignRequest extends FormatOptions {
  /** Another framework's file, or a SavedModel's folder. */
  readonly model: string;
  /** By default the content decides, and then the extension. */
  readonly format?: string;
  /** Sizes for inputs that the file leaves open, each written `NAME=batch,224,224,3`. */
  readonly inputShape?: readonly string[];
  /** The files of plugins that map custom layers. */
  readonly plugin?: readonly string[];
}

export interface ImportRequest extends InspectForeignRequest {
  readonly out: string;
}

export interface TensorSummary {
  readonly name: string;
  readonly dtype: DType;
  readonly shape: readonly Dim[];
}

export interface ForeignSummary {
  readonly model: string;
  readonly format: string;
  readonly version: string;
  /** How many layers or ops of each type the file has. */
  readonly types: readonly { readonly type: string; readonly count: number }[];
  /** If there is any, the model is not converted, and the lists below are empty. */
  readonly unsupported: readonly UnsupportedPart[];
  readonly inputs: readonly TensorSummary[];
  readonly outputs: readonly TensorSummary[];
  readonly layers: readonly LayerSummary[];
  readonly parameters: number;
  /** The scaling of raw values that came with the model. */
  readonly preprocessing: string | null;
  readonly warnings: readonly Warning[];
}

export interface ImportResult extends ForeignSummary {
  readonly out: string;
  readonly weightsSha256: string;
}

/** Converts another framework's model to a model zip. Nothing in the file is run as code. */
export function importModel(request: ImportRequest): Promise<ImportResult> {
  return withOutputLock("import", request.out, () => convertAndSave(request));
}

async function convertAndSave(request: ImportRequest): Promise<ImportResult> {
  const { model, out, weights, plugin = [] } = request;
  if (out === "-") {
    throw new UserError({
      code: "bad-output",
      message: "a model cannot go to standard output, which carries the report",
      hint: "Give --out a file name, such as model.zip.",
    });
  }
  await refuseToReplaceFiles(out, [model, ...plugin, ...(weights ? [weights] : [])]);
  await checkWritable(out);
  const plugins = await ImportPlugins.load(plugin);
  const opened = await open(request, plugins);
  const network = await opened.convert();
  plugins.refuseUnused();
  const { weightsSha256 } = await saveModel(out, contentsOf(network, originOf(opened)));
  return { ...summarise(opened, network), out, weightsSha256 };
}

/** Says what another framework's file holds, and lists all that Lathe cannot run. */
export function inspectForeign(request: InspectForeignRequest): Promise<ForeignSummary> {
  return inspectSource(request);
}

/** `source` is the model's file, if it has been read already. */
export async function inspectSource(
  request: InspectForeignRequest,
  source?: ModelSource,
): Promise<ForeignSummary> {
  const opened = await open(request, await ImportPlugins.load(request.plugin ?? []), source);
  try {
    return summarise(opened, await opened.convert());
  } catch (error) {
    if (!(error instanceof UnsupportedError)) {
      throw error;
    }
    return { ...summarise(opened), unsupported: error.parts };
  }
}

function open(
  { model, format, weights, outputs, signature, inputShape = [] }: InspectForeignRequest,
  plugins: ImportPlugins,
  source?: ModelSource,
): Promise<OpenedModel> {
  return openForeign(source ?? model, {
    ...{ format, weights, outputs, signature },
    inputShapes: new Map(inputShape.map(parseInputShape)),
    customLayer: (type) => plugins.find(type),
  });
}

function parseInputShape(text: string): [name: string, shape: Dim[]] {
  const [, name, sizes = ""] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  const shape = sizes.split(",").map((size) => (/^[1-9]\d{0,8}$/.test(size) ? Number(size) : size));
  const isSize = (dim: Dim): boolean =>
    typeof dim === "number" || (DIM_PATTERN.test(dim) && !dim.includes("*"));
  if (name === undefined || !shape.every(isSize)) {
    throw new UserError({
      code: "bad-usage",
      message: `${quote(text)} is not an input's shape`,
      hint: "Write the name and every axis, such as --input-shape image=batch,224,224,3.",
    });
  }
  return [name, shape];
}

function originOf({ importer, model }: OpenedModel): { format: string; version: string } {
  return { format: importer.name, version: model.version };
}

export function summariseTensors(
  tensors: Iterable<readonly [string, TensorType]>,
): TensorSummary[] {
  return Array.from(tensors, ([name, { dtype, shape }]) => ({ name, dtype, shape }));
}

function summarise(opened: OpenedModel, network?: ImportedNetwork): ForeignSummary {
  const counts = new Map<string, number>();
  for (const { type } of opened.model.parts) {
    counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  const layers = network ? summariseLayers(network) : [];
  const inputs = [...(network?.inputs ?? [])].map(([name, { tensor }]) => [name, tensor] as const);
  return {
    model: opened.source.path,
    ...originOf(opened),
    types: [...counts].map(([type, count]) => ({ type, count })),
    unsupported: [],
    inputs: summariseTensors(inputs),
    outputs: summariseTensors(network?.outputs ?? []),
    layers,
    parameters: countParameters(layers),
    preprocessing: network?.preprocessing ?? null,
    warnings: (network?.notes ?? []).map((message) => ({ code: "import-note", message })),
  };
}
