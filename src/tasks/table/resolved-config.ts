import type { Field } from "../../data/schema/field.js";
import type { Plan } from "../plan.js";
import type { TableData } from "./data.js";
import type { TableOptions } from "./options.js";
import { withoutPaths } from "./prepare.js";

/** Spells out every choice, so that training from the result gives the same weights. */
export function resolveConfig(
  options: TableOptions,
  data: Pick<TableData, "pipeline" | "schema" | "split">,
  taskOptions: Plan["config"],
): Pick<Plan, "config" | "storedConfig"> {
  const { path, extensions, numbers, rewrite, format, test, weights, onBadRow } = options.data;
  const { steps } = data.pipeline.toJSON();
  const reading = {
    ...(format === undefined ? {} : { format }),
    split: data.split,
    ...(weights === undefined ? {} : { weights }),
    onBadRow: options.data.rejects === undefined ? onBadRow : "skip",
  };
  const { prepare = [] } = options.data;
  const preparing = prepare.length > 0 ? { prepare: withoutPaths(prepare) } : {};
  const finding = {
    path,
    ...(extensions && { extensions }),
    ...(numbers && { numbers }),
    ...(rewrite && { rewrite }),
    ...(prepare.length > 0 && { prepare }),
  };
  const declarations = data.schema.map((field) => [field.name, declaration(field)]);
  const modelling = {
    // Steps read the source by the schema, so the types that they leave cannot stand in for it.
    schema: prepare.length > 0 ? (options.schema ?? {}) : Object.fromEntries(declarations),
    target: options.target,
    ...taskOptions,
    transforms: steps.map((step) => ({ [step.name]: step.options })),
    ...resolveInputs(options),
    ...(options.normalizers && { normalizers: options.normalizers }),
  };
  return {
    config: {
      data: { ...finding, ...reading, ...(test === undefined ? {} : { test }) },
      ...modelling,
    },
    storedConfig: { data: { ...reading, ...preparing }, ...modelling },
  };
}

/** Named inputs each get their normalizer, which leaves none for the top of the config. */
export function resolveInputs({
  inputs,
  normalizer,
}: Pick<TableOptions, "inputs" | "normalizer">): Plan["config"] {
  if (inputs === undefined) {
    return { normalizer };
  }
  const resolved = Object.entries(inputs).map(([name, input]) => {
    const scaling =
      input.encoding === "index" ? {} : { normalizer: input.normalizer ?? normalizer };
    return [name, { ...input, ...scaling }];
  });
  return { inputs: Object.fromEntries(resolved) };
}

/** A field as the config's `schema` would declare it. */
function declaration(field: Field): unknown {
  const {
    name: _name,
    inferred: _inferred,
    binary: _binary,
    spellings: _spellings,
    ...declared
  } = field;
  return Object.keys(declared).length === 1 ? declared.type : declared;
}
