// From a path to an imported network, whatever the format.

import { quote, UserError } from "../support/errors.js";
import { suggestName } from "../support/suggest.js";
import type { ForeignModel, ImportContext, ImportedNetwork, Importer } from "./importer.js";
import { importers } from "./importers.js";
import { ModelSource } from "./model-source.js";
import { UnsupportedError } from "./problems.js";

const FLAG_OF_OPTION = { weights: "--weights", outputs: "--output", signature: "--signature" };

export interface OpenOptions extends Partial<ImportContext> {
  /** An importer's name. By default the content decides, and then the extension. */
  readonly format?: string;
}

export interface OpenedModel {
  readonly importer: Importer;
  readonly source: ModelSource;
  readonly model: ForeignModel;
  /** Refuses all that is unsupported at once. */
  convert(): Promise<ImportedNetwork>;
}

export async function openForeign(
  file: string | ModelSource,
  { format, ...options }: OpenOptions = {},
): Promise<OpenedModel> {
  const source = typeof file === "string" ? await ModelSource.open(file) : file;
  const importer = chooseImporter(source, format);
  refuseIdleOptions(importer, options);
  const read = await importer.load();
  const model = await read(source, { customLayer: () => undefined, ...options });
  const convert = async (): Promise<ImportedNetwork> => {
    if (model.unsupported.length > 0) {
      throw new UnsupportedError(source.path, model.unsupported);
    }
    const network = await model.convert();
    refuseUnknownInputs(network, options);
    return network;
  };
  return { importer, source, model, convert };
}

function chooseImporter(source: ModelSource, format: string | undefined): Importer {
  const names = importers.map(({ name }) => name);
  const importer = importers.find((each) =>
    format === undefined ? each.recognizes(source) : each.name === format,
  );
  if (importer !== undefined) {
    return importer;
  }
  if (format !== undefined) {
    const message = `unknown format ${quote(format)}`;
    throw new UserError({ code: "bad-usage", message, hint: suggestName(format, names) });
  }
  throw new UserError({
    code: "unknown-format",
    at: { file: source.path },
    message: "this is no model that Lathe recognizes",
    hint: `Give a model zip, or a file of one of these formats: ${names.join(", ")}.`,
  });
}

function refuseIdleOptions(importer: Importer, options: OpenOptions): void {
  for (const option of ["weights", "outputs", "signature"] as const) {
    if (options[option] !== undefined && !importer.options.includes(option)) {
      throw new UserError({
        code: "bad-usage",
        message: `${FLAG_OF_OPTION[option]} has no effect on a model from ${importer.title}`,
        hint: "Leave it out.",
      });
    }
  }
}

function refuseUnknownInputs({ inputs }: ImportedNetwork, { inputShapes }: OpenOptions): void {
  const unknown = [...(inputShapes?.keys() ?? [])].find((name) => !inputs.has(name));
  if (unknown !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: `a shape is given for ${quote(unknown)}, which is no input of the model`,
      hint: suggestName(unknown, [...inputs.keys()]),
    });
  }
}
