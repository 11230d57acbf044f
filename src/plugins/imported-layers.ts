// The custom layers of other frameworks, as plugins map them.

import { Tensor } from "../graph/tensor.js";
import { quote } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { PluginImportedLayer, PluginImportedLayerContext } from "./api.js";
import { describeValue, runPlugin } from "./definitions.js";
import { PluginFile } from "./file.js";

type Use = Omit<PluginImportedLayerContext, "input">;

export class ImportPlugins {
  private readonly byType = new Map<string, { file: PluginFile; layer: PluginImportedLayer }>();
  private readonly used = new Set<PluginFile>();

  private constructor(private readonly files: readonly PluginFile[]) {}

  static async load(paths: readonly string[]): Promise<ImportPlugins> {
    const plugins = new ImportPlugins(await Promise.all(paths.map(PluginFile.read)));
    for (const file of plugins.files) {
      for (const [type, layer] of Object.entries((await runPlugin(file)).importedLayers ?? {})) {
        const rival = plugins.byType.get(type)?.file.path;
        if (rival !== undefined) {
          const message = `${quote(type)} is already mapped by ${quote(rival)}`;
          throw file.refusal("plugin-name-clash", message, "Map each type once.");
        }
        plugins.byType.set(type, { file, layer });
      }
    }
    return plugins;
  }

  find(type: string): ((use: Use) => Tensor) | undefined {
    const found = this.byType.get(type);
    if (found === undefined) {
      return undefined;
    }
    const { file, layer } = found;
    const subject = `the imported layer ${quote(type)}`;
    return (use) => {
      this.used.add(file);
      const result = file.guard(subject, () =>
        layer.build({ ...use, input: itemAt(use.inputs, 0) }),
      );
      if (!(result instanceof Tensor)) {
        const message = `${subject} gave ${describeValue(result)}, not a tensor`;
        throw file.refusal("bad-plugin-result", message, "Return the result of one of `ops`.");
      }
      return result;
    };
  }

  refuseUnused(): void {
    const unused = this.files.find((file) => !this.used.has(file));
    if (unused !== undefined) {
      const hint = "Leave it out, or name the layer's type under `importedLayers`.";
      throw unused.refusal("needless-plugin", "it maps no layer of the model", hint);
    }
  }
}
