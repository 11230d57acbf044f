import { experimentJsonSchema, type JsonSchema, schemaText } from "../config/json-schema/index.js";
import { RunPlugins } from "../plugins/run-plugins.js";
import { writeFileAtomically } from "../support/files.js";
import { refuseToReplaceFiles } from "./output-guard.js";

export interface SchemaRequest {
  /** Plugins whose layers, losses and transforms the schema should know. */
  readonly plugin?: readonly string[];
  /** A file to save the schema in. */
  readonly out?: string;
}

/** The JSON Schema of a config. */
export async function configSchema({ plugin = [], out }: SchemaRequest = {}): Promise<JsonSchema> {
  const plugins = await RunPlugins.load(plugin, undefined);
  const schema = await plugins.within(experimentJsonSchema);
  if (out !== undefined) {
    await refuseToReplaceFiles(out, plugin);
    await writeFileAtomically(out, schemaText(schema));
  }
  return schema;
}
