import { alternatives, itemSchemas, namedKeys } from "../../src/config/keys.js";
import { experimentSchema } from "../../src/config/schema.js";
import { prepareSteps } from "../../src/data/prepare/registry.js";
import { transforms } from "../../src/data/transforms/index.js";
import { wiringOptions } from "../../src/nn/config-layers.js";
import { layerTrainingOptions } from "../../src/nn/layer-training.js";
import { registryBehind } from "../../src/support/registry.js";
import { table } from "../../src/tasks/table/index.js";

/** test/data/transform-goldens.test.ts shows that each key of these registries has an effect. */
const TRIED_BY_GOLDENS = [transforms, prepareSteps];

function needsTrials(schema) {
  const registries = alternatives(schema).map(registryBehind);
  return namedKeys(schema).length > 0 && !registries.some((one) => TRIED_BY_GOLDENS.includes(one));
}

/**
 * Every innermost key of a task's config, with `*` for a list index or a column's name. The
 * options of a registry that several keys share are listed under the first of them, and so are
 * the keys that every layer takes.
 */
export async function configKeys(task, kind = table) {
  const seenMappings = new Set();
  const sharedByLayers = Object.values({ ...wiringOptions.shape, ...layerTrainingOptions.shape });
  function keysUnder(schema, path) {
    // test/interop/transfer.test.ts tries the keys of a base, which need a model.
    if (seenMappings.has(schema) || path.join(".") === "network.base") {
      return [];
    }
    const isMapping = schema.shape !== undefined;
    if (isMapping || sharedByLayers.includes(schema)) {
      seenMappings.add(schema);
    }
    const items = itemSchemas(schema).filter(needsTrials);
    const children = [...namedKeys(schema), ...items.map((item) => ["*", item])];
    const keys = children.flatMap(([name, child]) => keysUnder(child, [...path, name]));
    return keys.length > 0 || isMapping ? keys : [path.join(".")];
  }
  const keys = keysUnder(experimentSchema(await task.loadTrainer(kind)), []);
  // These are for `tune`, and test/search/keys.test.ts tries them.
  // Those of `spark` need a cluster, and test/spark tries them.
  return keys.filter((key) => !key.startsWith("search.") && !key.startsWith("spark."));
}
