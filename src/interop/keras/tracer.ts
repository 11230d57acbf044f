// Calls a model's layers in turn, which writes its graph.

import { formatShape, type Shape, sameShape } from "../../graph/shape.js";
import type { Tensor } from "../../graph/tensor.js";
import { cast } from "../../ops/logic.js";
import { quote } from "../../support/errors.js";
import type { ImportContext } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import type { NetworkBuilder } from "../network-builder.js";
import { UnsupportedError } from "../problems.js";
import { definitionOf, optionsOf } from "./catalogue.js";
import { type Definition, type Dialect, type LayerCall, Value } from "./definition.js";
import type { StoredArray } from "./hdf5.js";
import { toChannelsLast } from "./layers/windows.js";
import { type LayerArrays, roleOf } from "./stored-weights.js";
import { type Call, isModel, type KerasLayer, leavesOf } from "./structure.js";
import { Wiring } from "./wiring.js";

export interface TraceSetting {
  readonly source: ModelSource;
  readonly context: ImportContext;
  readonly builder: NetworkBuilder;
  readonly dialect: Dialect;
  readonly arrays: LayerArrays;
  readonly channelsFirst: boolean;
}

export function pluginFor(
  { type, name }: KerasLayer,
  { customLayer }: ImportContext,
): ReturnType<ImportContext["customLayer"]> {
  // An .h5 file has a registered class as PACKAGE>CLASS. Each Lambda has code of its own.
  return customLayer(type === "Lambda" ? name : type.replace(/^.*>/, ""));
}

function valuesIn(json: unknown): Value[] {
  return leavesOf(json).filter((leaf) => leaf instanceof Value);
}

export class Tracer {
  /** So that each call of a shared layer reads the same variables. */
  private readonly variables = new Map<StoredArray, Tensor>();
  private readonly usedNames = new Set<string>();

  constructor(private readonly setting: TraceSetting) {}

  callModel(model: KerasLayer, inputs: readonly Value[]): Value[] {
    if (model.ends === undefined) {
      const layers = model.children.filter(({ type }) => type !== "InputLayer");
      return layers.reduce(
        (values, layer) => this.record(layer, { positional: [values], keywords: {} }),
        [...inputs],
      );
    }
    const wiring = new Wiring(model, inputs, this.setting.source);
    return wiring.evaluate((layer, call) => this.record(layer, call));
  }

  /** Calls a layer of a model, and notes its output as a place to cut. */
  private record(layer: KerasLayer, call: Call): Value[] {
    const { builder, channelsFirst } = this.setting;
    let { name } = layer;
    for (let number = 2; this.usedNames.has(name); number++) {
      name = `${layer.name}#${number}`;
    }
    this.usedNames.add(name);
    const dropout = layer.type === "Dropout" ? Number(layer.config.rate) : undefined;
    const heading = { name, type: layer.type, dropout };
    const results = builder.within(heading, () => this.call(layer, call));
    const output = results[0]?.tensor;
    if (output?.dtype === "float32") {
      builder.record(heading, channelsFirst ? toChannelsLast(output) : output);
    }
    return results;
  }

  private call(layer: KerasLayer, given: Call): Value[] {
    const definition = definitionOf(layer);
    const masks = leavesOf(given.keywords.mask);
    const inputs = valuesIn(given.positional).map(({ tensor, mask }, index) => {
      const stated = masks[index];
      const keepsType = definition === undefined || definition.takesAnyType;
      return new Value(
        keepsType ? tensor : cast(tensor, "float32"),
        stated instanceof Value ? cast(stated.tensor, "bool") : mask,
      );
    });
    if (isModel(layer)) {
      return this.callModel(layer, inputs);
    }
    if (definition === undefined) {
      return [this.callPlugin(layer, [...inputs, ...valuesIn({ ...given.keywords, mask: null })])];
    }
    return this.callDefined(layer, definition, given, inputs);
  }

  private callDefined(
    layer: KerasLayer,
    definition: Definition,
    given: Call,
    inputs: readonly Value[],
  ): Value[] {
    const { source, dialect } = this.setting;
    const [first] = [...inputs, ...valuesIn(given.keywords)];
    if (first === undefined) {
      throw source.damaged(`${quote(layer.name)} has no input`);
    }
    const call: LayerCall = {
      ...given,
      dialect,
      inputs,
      x: first.tensor,
      mask: first.mask,
      children: layer.children,
      weight: (name, shape) => this.weight(layer, name, shape),
      callChild: (child, values) => this.call(child, { positional: values, keywords: {} }),
      unsupported: (reason) => this.unsupported(layer, reason),
    };
    const result = definition.build(call, optionsOf(layer, definition));
    if (layer.type === "MultiHeadAttention" && dialect.attentionTakesMasks) {
      for (const value of valuesIn([given.positional, given.keywords])) {
        value.mask = undefined;
      }
    }
    if (Array.isArray(result) || result instanceof Value) {
      return [result].flat();
    }
    return [new Value(result, definition.keepsMask ? first.mask : undefined)];
  }

  private callPlugin(layer: KerasLayer, inputs: readonly Value[]): Value {
    const build = pluginFor(layer, this.setting.context);
    if (build === undefined || inputs.some(({ mask }) => mask !== undefined)) {
      throw this.unsupported(layer, "a masked input, which a plugin does not see");
    }
    const names = [...(this.setting.arrays.get(layer)?.keys() ?? [])];
    return new Value(
      build({
        name: layer.name,
        config: layer.config,
        inputs: inputs.map(({ tensor }) => tensor),
        weights: names.map((name) => this.weight(layer, name)),
      }),
    );
  }

  private weight(layer: KerasLayer, name: string, shape?: Shape): Tensor {
    const { source, builder, arrays } = this.setting;
    const array = arrays.get(layer)?.get(name);
    if (array === undefined || (shape !== undefined && !sameShape(shape, array.shape))) {
      const shapes = `${formatShape(array?.shape ?? [])}, not ${formatShape(shape ?? [])}`;
      throw source.damaged(`the ${name} of ${quote(layer.name)} has the shape ${shapes}`);
    }
    const variable =
      this.variables.get(array) ??
      builder.weight(`${layer.name}.${name.replace("/", ".")}`, array, roleOf(name));
    this.variables.set(array, variable);
    return variable;
  }

  private unsupported({ name, type }: KerasLayer, reason: string): Error {
    return new UnsupportedError(this.setting.source.path, [{ name, type, reason }]);
  }
}
