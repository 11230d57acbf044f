import type { Field } from "../../data/schema/field.js";
import type { Plan } from "../task.js";
import type { Head } from "./head.js";
import type { SupervisedOptions } from "./options.js";
import type { TableData } from "./table-data.js";

/** Spells out every choice, so that training from the result gives the same weights. */
export function resolveConfig(
  options: SupervisedOptions,
  data: TableData,
  head: Head,
): Pick<Plan, "config" | "storedConfig"> {
  const { path, format, test, onBadRow } = options.data;
  const { steps } = data.pipeline.toJSON();
  const reading = { ...(format === undefined ? {} : { format }), split: data.shares, onBadRow };
  const modelling = {
    schema: Object.fromEntries(data.schema.map((field) => [field.name, declaration(field)])),
    target: options.target,
    ...head.options,
    transforms: steps.map((step) => ({ [step.name]: step.options })),
    normalizer: options.normalizer,
    network: options.network,
    training: options.training,
  };
  return {
    config: { data: { path, ...reading, ...(test === undefined ? {} : { test }) }, ...modelling },
    storedConfig: { data: reading, ...modelling },
  };
}

/** A field as the config's `schema` would declare it. */
function declaration({ name: _name, inferred: _inferred, ...declared }: Field): unknown {
  return Object.keys(declared).length === 1 ? declared.type : declared;
}
