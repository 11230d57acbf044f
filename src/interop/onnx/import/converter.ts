// Walks an ONNX graph, and writes each node with Lathe's ops.

import { isFloat } from "../../../engine/dtype.js";
import type { Dim } from "../../../graph/dims.js";
import type { Tensor } from "../../../graph/tensor.js";
import { constant } from "../../../ops/leaves.js";
import { cast } from "../../../ops/logic.js";
import { quote } from "../../../support/errors.js";
import type { ImportContext, ImportedNetwork, WeightRole } from "../../importer.js";
import type { ModelSource } from "../../model-source.js";
import { NetworkBuilder } from "../../network-builder.js";
import { UnsupportedError, type UnsupportedPart } from "../../problems.js";
import type { GraphProto, NodeProto, TensorProto, ValueInfoProto } from "../schema.js";
import { listAttributes, readAttributes } from "./attributes.js";
import { OpenSizes } from "./inputs.js";
import { KnownValues } from "./known-values.js";
import { heldChannelsLast } from "./layout.js";
import { headingOf, readsChannelsFirst } from "./nodes.js";
import { NodeUse, type Scope } from "./operator.js";
import { findOperator } from "./operators/index.js";
import { Refusal } from "./refusal.js";
import { dtypeOf, type StoredTensor, type TensorReader } from "./tensors.js";

/** Constants with more floats than this are stored with the weights, not as text in the graph. */
const MOST_INLINE_FLOATS = 64;

/** Skips a node that reads the result of a refused one. */
class RefusedEarlier extends Error {}

/** ONNX does not say what is trained. A lone number is taken for a setting, such as an epsilon. */
function roleOf(shape: readonly number[], wanted: WeightRole | undefined): WeightRole | undefined {
  if (shape.length === 0) {
    return undefined;
  }
  return wanted ?? (shape.filter((size) => size > 1).length > 1 ? "weight" : "bias");
}

export class GraphConverter implements Scope {
  private readonly builder: NetworkBuilder;
  private readonly knownValues = new KnownValues();
  private readonly values = new Map<string, Tensor>();
  private readonly initializers = new Map<string, TensorProto>();
  private readonly loaded = { trained: new Map<string, Tensor>(), kept: new Map<string, Tensor>() };
  /** The values that depend on what the inputs hold. */
  private readonly computed = new Set<string>();
  /** For each value that was not made: what to report if it is read, unless that is done. */
  private readonly missing = new Map<string, UnsupportedPart | undefined>();
  private readonly refused: UnsupportedPart[] = [];

  constructor(
    private readonly source: ModelSource,
    private readonly context: ImportContext,
    private readonly reader: TensorReader,
    readonly opset: number,
  ) {
    this.builder = new NetworkBuilder(source, context);
  }

  /** `graph` holds only the nodes and inputs that its outputs need. */
  convert(graph: GraphProto): ImportedNetwork {
    const sizes = new OpenSizes();
    for (const input of graph.input ?? []) {
      this.addInput(input, sizes, graph);
    }
    this.addNodes(graph);
    for (const { name = "" } of graph.output ?? []) {
      this.attempt({ name, type: "an output" }, () => this.builder.output(name, this.value(name)));
    }
    if (this.refused.length > 0) {
      throw new UnsupportedError(this.source.path, this.refused);
    }
    return this.builder.finish();
  }

  value(name: string, role?: WeightRole): Tensor {
    if (this.missing.has(name)) {
      const unreported = this.missing.get(name);
      this.refused.push(...(unreported ? [unreported] : []));
      this.missing.set(name, undefined);
      throw new RefusedEarlier();
    }
    return this.values.get(name) ?? this.initializer(name, role);
  }

  known(tensor: Tensor): readonly Dim[] | undefined {
    return this.knownValues.of(tensor);
  }

  constant(name: string, proto: TensorProto): Tensor {
    const stored = this.reader.read(proto);
    return this.hold(name, stored, stored.data.length > MOST_INLINE_FLOATS ? "state" : undefined);
  }

  inline(graph: GraphProto): Tensor[] {
    this.addNodes(graph);
    return (graph.output ?? []).map(({ name = "" }) => this.value(name));
  }

  private addInput({ name = "", type }: ValueInfoProto, sizes: OpenSizes, graph: GraphProto): void {
    const shape = sizes.shapeOf(type?.tensorType?.shape?.dim ?? []);
    const dtype = dtypeOf(type?.tensorType?.elemType);
    const channelsFirst = readsChannelsFirst(graph, name);
    this.values.set(name, this.builder.input(name, shape, { dtype, channelsFirst }));
    this.computed.add(name);
  }

  private addNodes({ initializer = [], node = [] }: GraphProto): void {
    for (const tensor of initializer) {
      this.initializers.set(tensor.name ?? "", tensor);
    }
    for (const each of node) {
      if (!this.copyInitializer(each) && !this.attempt(headingOf(each), () => this.addNode(each))) {
        for (const name of each.output ?? []) {
          this.missing.set(name, undefined);
        }
      }
    }
  }

  /** PyTorch stores equal weights once and copies them with Identity, but they train apart. */
  private copyInitializer({ opType, attribute = [], input = [], output = [] }: NodeProto): boolean {
    const original = this.initializers.get(input[0] ?? "");
    const isCopy = opType === "Identity" && attribute.length === 0 && original !== undefined;
    if (isCopy) {
      this.initializers.set(output[0] ?? "", original);
    }
    return isCopy;
  }

  /** Notes a refusal and goes on, so that one error lists them all. */
  private attempt(heading: UnsupportedPart, work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (error instanceof Refusal) {
        this.refused.push({ ...heading, reason: error.message });
      } else if (!(error instanceof RefusedEarlier)) {
        throw error;
      }
      return false;
    }
  }

  private addNode(node: NodeProto): void {
    const heading = headingOf(node);
    const results = this.builder.within(heading, () => this.resultsOf(node));
    const readsValues = node.opType !== "Shape" && node.opType !== "Size";
    const isComputed = readsValues && (node.input ?? []).some((name) => this.computed.has(name));
    for (const [position, name] of (node.output ?? []).entries()) {
      const result = results[position];
      if (result === undefined) {
        this.missing.set(name, { ...heading, reason: `a use of its output ${position + 1}` });
      } else {
        this.values.set(name, result);
      }
      if (isComputed && name !== "") {
        this.computed.add(name);
      }
    }
    const [main] = results;
    if (isComputed && main !== undefined) {
      this.builder.record(heading, heldChannelsLast(main) ?? main);
    }
  }

  private resultsOf(node: NodeProto): readonly Tensor[] {
    const use = new NodeUse(this, node);
    const operator = findOperator(node);
    if (operator === undefined) {
      return [this.customResult(use)];
    }
    const results = [operator.convert(use, readAttributes(node, operator))].flat();
    const unread = use.unreadInput();
    if (unread !== undefined) {
      throw new Refusal(`its input ${unread + 1}`);
    }
    return results;
  }

  private customResult({ proto }: NodeUse): Tensor {
    const { name, type } = headingOf(proto);
    const build = this.context.customLayer(type);
    if (build === undefined) {
      throw new Refusal("no plugin that maps it");
    }
    const names = (proto.input ?? []).filter((input) => input !== "");
    const tensorsOf = (isStored: boolean): Tensor[] =>
      names
        .filter((input) => this.initializers.has(input) === isStored)
        .map((input) => this.value(input));
    const config = listAttributes(proto);
    return build({ name, inputs: tensorsOf(false), weights: tensorsOf(true), config });
  }

  private initializer(name: string, wanted: WeightRole | undefined): Tensor {
    const proto = this.initializers.get(name);
    if (proto === undefined) {
      throw this.source.damaged(`${quote(name)} is read, and nothing before gives it`);
    }
    const role = roleOf(proto.dims ?? [], wanted);
    const loaded = role === "state" || role === undefined ? this.loaded.kept : this.loaded.trained;
    const tensor = loaded.get(name) ?? this.hold(name, this.reader.read(proto), role);
    loaded.set(name, tensor);
    return tensor;
  }

  /** Without a role, the values become part of the graph. */
  private hold(name: string, { shape, dtype, data }: StoredTensor, role?: WeightRole): Tensor {
    if (!isFloat(dtype) || role === undefined) {
      return constant(data, shape, dtype);
    }
    const floats = data instanceof Float32Array ? data : Float32Array.from(data as Float64Array);
    const weight = this.builder.weight(name, { shape, data: floats }, role);
    this.knownValues.declare(weight, floats);
    return cast(weight, dtype);
  }
}
