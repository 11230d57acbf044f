// The order in which a Functional model calls its layers, and what it passes to each.

import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { ModelSource } from "../model-source.js";
import type { Value } from "./definition.js";
import { type Call, isPlainObject, type KerasLayer, leavesOf, Reference } from "./structure.js";

function referencesIn({ positional, keywords }: Call): Reference[] {
  return leavesOf([positional, keywords]).filter((leaf) => leaf instanceof Reference);
}

export class Wiring {
  /** By layer, the results of each of its calls so far. */
  private readonly results = new Map<string, Value[][]>();
  /** Some versions count a nested model's own graph as its first call, and some do not. */
  private readonly firstCall = new Map<string, number>();
  private readonly outputs: readonly Reference[];

  constructor(
    private readonly model: KerasLayer,
    values: readonly Value[],
    private readonly source: ModelSource,
  ) {
    const { inputs = [], outputs = [] } = model.ends ?? {};
    if (inputs.length !== values.length) {
      const counts = `${inputs.length} inputs, and is given ${values.length}`;
      throw source.damaged(`${quote(model.name)} takes ${counts}`);
    }
    for (const [index, { layer }] of inputs.entries()) {
      this.results.set(layer, [[itemAt(values, index)]]);
    }
    const calls = model.children.flatMap((layer) => layer.calls);
    for (const { layer, call } of [...outputs, ...calls.flatMap(referencesIn)]) {
      this.firstCall.set(layer, Math.min(call, this.firstCall.get(layer) ?? 1));
    }
    this.outputs = outputs;
  }

  evaluate(callLayer: (layer: KerasLayer, call: Call) => Value[]): Value[] {
    // The file lists layers in the order of their first calls, so a later call may have to wait.
    for (let hasAdvanced = true; hasAdvanced; ) {
      hasAdvanced = false;
      for (const layer of this.model.children) {
        const done = this.results.get(layer.name) ?? [];
        const call = layer.calls[done.length];
        if (call !== undefined && referencesIn(call).every((each) => this.find(each))) {
          this.results.set(layer.name, [...done, callLayer(layer, this.resolve(call) as Call)]);
          hasAdvanced = true;
        }
      }
    }
    return this.outputs.map((reference) => {
      const value = this.find(reference);
      if (value === undefined) {
        throw this.source.damaged(`${quote(reference.layer)} does not follow from the inputs`);
      }
      return value;
    });
  }

  private find({ layer, call, output }: Reference): Value | undefined {
    return this.results.get(layer)?.[call - (this.firstCall.get(layer) ?? 0)]?.[output];
  }

  private resolve(json: unknown): unknown {
    if (json instanceof Reference) {
      return this.find(json);
    }
    if (Array.isArray(json)) {
      return json.map((item) => this.resolve(item));
    }
    if (isPlainObject(json)) {
      const entries = Object.entries(json).map(([key, value]) => [key, this.resolve(value)]);
      return Object.fromEntries(entries);
    }
    return json;
  }
}
