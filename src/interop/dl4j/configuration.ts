// A MultiLayerNetwork or a ComputationGraph, as one list of parts in the order of their parameters.

import * as z from "zod";
import { quote, UserError } from "../../support/errors.js";
import { parseShallowJson } from "../../support/nesting.js";
import type { ImportContext } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import type { UnsupportedPart } from "../problems.js";
import { readLayer } from "./layers/index.js";
import { chain, readPreprocessor } from "./preprocessors.js";
import { jsonObject, Settings, Unimplemented } from "./settings.js";
import type { Step } from "./step.js";
import { sortVertices } from "./vertex-order.js";
import { readVertex } from "./vertices.js";

const names = z.array(z.string()).min(1);

export interface Part {
  readonly name: string;
  readonly type: string;
  readonly inputs: readonly string[];
  /** Absent for a vertex that is not a layer. */
  readonly layer?: Settings;
  readonly step: Step;
}

export interface Configuration {
  readonly version: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly parts: readonly Part[];
  readonly unsupported: readonly UnsupportedPart[];
}

/** A part whose settings are not read yet. */
interface Draft extends Omit<Part, "step"> {
  readonly preprocessor?: Settings;
  read(): Step;
}

type Outline = Pick<Configuration, "inputs" | "outputs"> & { readonly drafts: readonly Draft[] };

function draftLayer(
  part: Pick<Draft, "name" | "inputs" | "preprocessor">,
  holder: Settings,
  context: ImportContext,
): Draft {
  const layer = holder.child("layer");
  return { ...part, layer, type: layer.type, read: () => readLayer(part.name, holder, context) };
}

function outlineChain(top: Settings, context: ImportContext): Outline {
  const preprocessors = top.has("inputPreProcessors")
    ? top.section("inputPreProcessors")
    : undefined;
  const taken = new Set(["input"]);
  let previous = "input";
  const drafts = top.sections("confs").map((holder, at) => {
    let name = holder.child("layer").get("layerName", z.string(), `layer${at}`);
    while (taken.has(name)) {
      name = `${name}_${at}`;
    }
    taken.add(name);
    const preprocessor = preprocessors?.has(`${at}`) ? preprocessors.child(`${at}`) : undefined;
    const inputs = [previous];
    previous = name;
    return draftLayer({ name, inputs, preprocessor }, holder, context);
  });
  return { inputs: ["input"], outputs: [previous], drafts };
}

function outlineGraph(top: Settings, source: ModelSource, context: ImportContext): Outline {
  const [inputs, outputs] = [top.get("networkInputs", names), top.get("networkOutputs", names)];
  const [vertices, edges] = [top.section("vertices"), top.section("vertexInputs")];
  const inputsOf = new Map(
    Object.keys(vertices.json).map((name) => [name, edges.get(name, names)]),
  );
  const order = top.has("topologicalOrderStr")
    ? top.get("topologicalOrderStr", names).filter((name) => !inputs.includes(name))
    : sortVertices(inputs, inputsOf);

  const known = new Set(inputs);
  const expectKnown = (name: string): void => {
    if (!known.has(name)) {
      throw source.damaged(`the vertex ${quote(name)} is missing, or depends on itself`);
    }
  };
  const drafts = order.map((name): Draft => {
    const written = vertices.child(name);
    const vertex = written.type === "FrozenVertex" ? written.child("underlying") : written;
    const part = { name, inputs: edges.get(name, names) };
    part.inputs.forEach(expectKnown);
    known.add(name);
    if (vertex.type !== "LayerVertex") {
      return { ...part, type: vertex.type, read: () => readVertex(name, vertex, context) };
    }
    const preprocessor = vertex.has("preProcessor") ? vertex.child("preProcessor") : undefined;
    return draftLayer({ ...part, preprocessor }, vertex.section("layerConf"), context);
  });
  [...inputsOf.keys(), ...outputs].forEach(expectKnown);
  return { inputs, outputs, drafts };
}

/** The files hold no version number, but each generation has its own marks. */
function versionOf(top: Settings, source: ModelSource): string {
  const holder = top.has("confs") ? top.sections("confs")[0] : top.section("defaultConfiguration");
  if (holder === undefined) {
    throw source.damaged("it has no layers");
  }
  if (holder.has("numIterations")) {
    throw new UserError({
      code: "unsupported-version",
      at: { file: source.path },
      message: "this model was saved by a version of Deeplearning4j before 1.0.0-alpha",
      hint: "Load it with Deeplearning4j 1.0.0-beta or later, and save it again with ModelSerializer.",
    });
  }
  if (holder.has("l1ByParam")) {
    return "Deeplearning4j 1.0.0-alpha or an early beta";
  }
  return `Deeplearning4j ${top.has("dataType") ? "1.0.0-beta4 or later" : "1.0.0-beta to beta3"}`;
}

export function readConfiguration(
  bytes: Uint8Array,
  source: ModelSource,
  context: ImportContext,
): Configuration {
  const json = source.parse("its configuration", () =>
    jsonObject.parse(parseShallowJson(new TextDecoder().decode(bytes), { file: source.path })),
  );
  const top = new Settings("the configuration", json, source);
  const version = versionOf(top, source);
  const { drafts, ...ends } = top.has("confs")
    ? outlineChain(top, context)
    : outlineGraph(top, source, context);

  const unsupported: UnsupportedPart[] = [];
  const parts = drafts.map(({ read, preprocessor, ...part }): Part => {
    const readers = preprocessor ? [() => readPreprocessor(preprocessor), read] : [read];
    const steps = readers.flatMap((reader) => {
      try {
        return [reader()];
      } catch (error) {
        if (!(error instanceof Unimplemented)) {
          throw error;
        }
        unsupported.push({ name: part.name, type: error.type, reason: error.reason });
        return [];
      }
    });
    return { ...part, step: chain(steps) };
  });
  return { version, ...ends, parts, unsupported };
}
