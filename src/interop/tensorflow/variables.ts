// Which stored value belongs to which variable. The graph's own restoring nodes tell.

import type { ModelSource } from "../model-source.js";
import { openBundle } from "./bundle.js";
import { type MetaGraphDef, type TensorProto, textOf } from "./messages.js";
import { type Body, originOf, type Program } from "./program.js";
import { STATISTIC_NAME, Stored } from "./values.js";

/** By the name of the variable's node. */
export type Variables = ReadonlyMap<string, Stored>;

export async function readVariables(
  source: ModelSource,
  program: Program,
  { objectGraphDef }: MetaGraphDef,
): Promise<Variables> {
  const keys = restoredKeys(program);
  if (keys.size === 0) {
    return new Map();
  }
  const bundle = await openBundle(source);
  const saved = objectGraphDef?.nodes.flatMap(({ variable }) => variable ?? []) ?? [];
  const fixed = new Set(saved.filter(({ trainable }) => !trainable).map(({ name }) => name));
  const variables = [...keys].map(([node, key]): [string, Stored] => [
    node,
    new Stored(node, objectGraphDef ? !fixed.has(node) : !STATISTIC_NAME.test(node), () =>
      bundle(key),
    ),
  ]);
  return new Map(variables);
}

/** TensorFlow 1 restores in the main graph, and TensorFlow 2 in a function that it calls. */
function restoredKeys({ main, functions }: Program): Map<string, string> {
  const keys = assignedKeys(main);
  for (const { attributes, inputs } of main.nodes.values()) {
    const called = functions.get(String(attributes.f));
    for (const [parameter, key] of called === undefined ? [] : assignedKeys(called)) {
      const argument = inputs[called?.parameters.indexOf(parameter) ?? -1];
      if (argument !== undefined) {
        keys.set(argument.node, key);
      }
    }
  }
  return keys;
}

function assignedKeys(body: Body): Map<string, string> {
  const keys = new Map<string, string>();
  for (const { op, inputs } of body.nodes.values()) {
    const [target, value] = inputs;
    if ((op !== "Assign" && op !== "AssignVariableOp") || !target || !value) {
      continue;
    }
    const origin = originOf(body, value);
    const restore = body.nodes.get(origin.node);
    const names = restore?.op === "RestoreV2" && body.nodes.get(restore.inputs[1]?.node ?? "");
    const listed = names ? (names.attributes.value as TensorProto | undefined) : undefined;
    const key = listed?.stringVal?.[origin.index];
    if (key) {
      keys.set(target.node, textOf(key));
    }
  }
  return keys;
}
