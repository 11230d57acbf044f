import { quote, UserError } from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import type { ForeignModel, ImportContext, ImportedNetwork } from "../../importer.js";
import type { ModelSource } from "../../model-source.js";
import type { UnsupportedPart } from "../../problems.js";
import { decodeModel, type GraphProto, type NodeProto, type ValueInfoProto } from "../schema.js";
import { readAttributes } from "./attributes.js";
import { GraphConverter } from "./converter.js";
import { allNodes, allTensors, headingOf, isStandardDomain, partFor } from "./nodes.js";
import { findOperator } from "./operators/index.js";
import { Refusal } from "./refusal.js";
import { describeType, findDType, TensorReader } from "./tensors.js";

/** A later opset may give a known operator another meaning. */
const OPSETS = { oldest: 9, newest: 29 };

export function readOnnx(source: ModelSource, context: ImportContext): ForeignModel {
  const model = source.parse("the ONNX file", () => decodeModel(source.bytes));
  const { graph: whole, opsetImport = [] } = model;
  if (whole === undefined || opsetImport.length === 0) {
    throw source.damaged("it has no graph, or names no opset");
  }
  const opset = opsetImport.find(({ domain }) => isStandardDomain(domain))?.version;
  const graph = partFor(whole, chooseOutputs(whole, context));
  const nodes = allNodes(graph);
  return {
    version: opset === undefined ? "no standard opset" : `opset ${opset}`,
    parts: nodes.map(headingOf),
    unsupported: [
      ...checkOpset(opset, whole),
      ...(graph.input ?? []).flatMap((input) => checkInput(input, context)),
      ...checkStorage(graph, whole),
      ...nodes.flatMap((node) => checkNode(node, context)),
    ],
    async convert(): Promise<ImportedNetwork> {
      const reader = new TensorReader(source);
      await reader.loadExternal(allTensors(graph));
      return new GraphConverter(source, context, reader, opset ?? OPSETS.newest).convert(graph);
    },
  };
}

function chooseOutputs(graph: GraphProto, { outputs }: ImportContext): readonly string[] {
  const names = (graph.node ?? []).flatMap(({ output = [] }) => output);
  const unknown = outputs?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: `no node of the model gives ${quote(unknown)}`,
      hint: suggestName(unknown, names),
    });
  }
  return outputs ?? (graph.output ?? []).map(({ name = "" }) => name);
}

function checkOpset(opset: number | undefined, { name = "" }: GraphProto): UnsupportedPart[] {
  const { oldest, newest } = OPSETS;
  const isKnown = opset === undefined || (opset >= oldest && opset <= newest);
  const reason = `opset ${opset}, outside ${oldest} to ${newest}`;
  return isKnown ? [] : [{ name, type: "a graph", reason }];
}

function checkInput(input: ValueInfoProto, { inputShapes }: ImportContext): UnsupportedPart[] {
  const { name = "" } = input;
  const refuse = (reason: string): UnsupportedPart[] => [{ name, type: "an input", reason }];
  const type = input.type?.tensorType;
  if (type === undefined) {
    return refuse("a sequence, a map or an optional");
  }
  if (findDType(type.elemType) === undefined) {
    return refuse(describeType(type.elemType));
  }
  return type.shape || inputShapes?.has(name) ? [] : refuse("no shape (--input-shape gives one)");
}

function checkStorage({ initializer = [] }: GraphProto, whole: GraphProto): UnsupportedPart[] {
  const sparse = { name: whole.name ?? "", type: "a graph", reason: "sparse weights" };
  const ofOtherTypes = initializer
    .filter(({ dataType }) => findDType(dataType) === undefined)
    .map(({ name = "", dataType }) => ({ name, type: "a weight", reason: describeType(dataType) }));
  return [...(whole.sparseInitializer ? [sparse] : []), ...ofOtherTypes];
}

function checkNode(node: NodeProto, context: ImportContext): UnsupportedPart[] {
  const heading = headingOf(node);
  const operator = findOperator(node);
  if (operator === undefined) {
    return context.customLayer(heading.type) ? [] : [heading];
  }
  try {
    readAttributes(node, operator);
    return [];
  } catch (error) {
    if (error instanceof Refusal) {
      return [{ ...heading, reason: error.message }];
    }
    throw error;
  }
}
