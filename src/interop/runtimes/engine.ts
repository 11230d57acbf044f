import { TensorRunner } from "../../compiler/tensor-runner.js";
import type { ModelContents } from "../../model/zip.js";
import { quote, UserError } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import { restoreImported } from "../imported-model.js";
import { fitFeeds } from "./feeds.js";
import type { RuntimeSettings, TensorRuntime, Tensors } from "./runtime.js";

export interface EngineRuntime extends Required<Omit<TensorRuntime, "close">> {
  readonly runner: TensorRunner;
  run(feeds: Tensors): Tensors;
}

/** An imported model on Lathe's engine. `layer` names the one output or layer that it is to give. */
export function openOnEngine(
  contents: ModelContents,
  file: string,
  { threads, layer }: RuntimeSettings & { readonly layer?: string | undefined },
): EngineRuntime {
  const restored = restoreImported(contents, file);
  const inputs = new Map(restored.outline.inputs.map((input) => [input.name, input]));
  const outputs =
    layer === undefined
      ? restored.outputs
      : pick(new Map([...restored.layers, ...restored.outputs]), layer, file);
  const runner = new TensorRunner(inputs, outputs, contents.weights, threads);
  return {
    runner,
    inputNames: [...inputs.keys()],
    types: { inputs, outputs },
    run(given): Tensors {
      const { feeds, sizes } = fitFeeds(inputs, given);
      return runner.run(feeds, sizes);
    },
  };
}

function pick<Item>(
  items: ReadonlyMap<string, Item>,
  name: string,
  file: string,
): Map<string, Item> {
  const item = items.get(name);
  if (item === undefined) {
    throw new UserError({
      code: "unknown-layer",
      at: { file },
      message: `the model has no layer or output named ${quote(name)}`,
      hint: suggestName(name, [...items.keys()]),
    });
  }
  return new Map([[name, item]]);
}
