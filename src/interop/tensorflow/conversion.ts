// Writes a graph with Lathe's ops. It goes on after a node fails, to find all that is unsupported.

import { isFloat } from "../../engine/dtype.js";
import { Tensor } from "../../graph/tensor.js";
import { constant } from "../../ops/leaves.js";
import { cast } from "../../ops/logic.js";
import { UserError } from "../../support/errors.js";
import type { ForeignModel, ImportContext, WeightRole } from "../importer.js";
import type { ModelSource } from "../model-source.js";
import { NetworkBuilder } from "../network-builder.js";
import { parseAttributes } from "../onnx/import/attributes.js";
import { OpenSizes } from "../onnx/import/inputs.js";
import { KnownValues } from "../onnx/import/known-values.js";
import { Refusal } from "../onnx/import/refusal.js";
import type { UnsupportedPart } from "../problems.js";
import type { EntryPoint } from "./entry-point.js";
import { Frame } from "./frame.js";
import { Call, type Operator } from "./operator.js";
import type { GraphNode, Port } from "./program.js";
import { FAILED, FailedEarlier, Stored, type Value } from "./values.js";

/** Constants with more floats than this are stored with the weights, not as text in the graph. */
const MOST_INLINE_FLOATS = 64;
/** Calls and unrolled loops multiply, so a small file can stand for any number of nodes. */
const MOST_NODES = 1_000_000;
const DEEPEST_NESTING = 400;

export class Conversion {
  readonly builder: NetworkBuilder;
  readonly knownValues = new KnownValues();
  readonly openSizes = new OpenSizes();
  /** One for each constant, however often its function is called. */
  readonly constants = new Map<GraphNode, Stored>();
  /** Within a loop or a branch the network cannot be cut. */
  enclosures = 0;

  private readonly loaded = new Map<Stored, Tensor>();
  private readonly fromInputs = new WeakSet<Tensor>();
  private readonly visited = new Set<GraphNode>();
  private readonly refused = new Map<GraphNode, UnsupportedPart>();
  private firstError: UserError | undefined;
  private nodeCount = 0;
  private nesting = 0;

  constructor(
    readonly source: ModelSource,
    readonly context: ImportContext,
    readonly entry: EntryPoint,
    private readonly operators: ReadonlyMap<string, Operator>,
  ) {
    this.builder = new NetworkBuilder(source, context);
  }

  /** Only converting shows which branches count, so it is done at once. */
  run(): ForeignModel {
    const frame = new Frame(this, this.entry.program.main);
    for (const [name, port] of this.entry.outputs) {
      const value = frame.value(port);
      this.attempt(frame.node(port.node), () => this.builder.output(name, this.tensorOf(value)));
    }
    return {
      version: this.entry.version,
      parts: [...this.visited].map(({ name, op }) => ({ name, type: op })),
      unsupported: [...this.refused.values()],
      convert: () => {
        if (this.firstError !== undefined) {
          throw this.firstError;
        }
        return this.builder.finish();
      },
    };
  }

  refuse(node: GraphNode, reason?: string): typeof FAILED {
    this.refused.set(node, { name: node.name, type: node.op, ...(reason && { reason }) });
    return FAILED;
  }

  /** The inputs to convert before the node itself. */
  inputsFirst(node: GraphNode): readonly Port[] {
    return this.operators.get(node.op)?.steers ? [] : node.inputs;
  }

  convertNode(frame: Frame, node: GraphNode): readonly Value[] | typeof FAILED {
    if (++this.nodeCount > MOST_NODES || this.nesting > DEEPEST_NESTING) {
      throw this.source.damaged("its functions and loops expand without end");
    }
    this.visited.add(node);
    this.nesting++;
    const results = this.attempt(node, () =>
      this.builder.within({ name: node.name, type: node.op }, () => this.resultsOf(frame, node)),
    );
    this.nesting--;
    return results;
  }

  tensorOf(value: Value, role?: WeightRole): Tensor {
    if (value === FAILED) {
      throw new FailedEarlier();
    }
    if (value instanceof Tensor) {
      return value;
    }
    if (!(value instanceof Stored)) {
      throw new Refusal("a list in place of a tensor");
    }
    const tensor = this.loaded.get(value) ?? this.load(value, role);
    this.loaded.set(value, tensor);
    return tensor;
  }

  private attempt<Result>(node: GraphNode, work: () => Result): Result | typeof FAILED {
    try {
      return work();
    } catch (error) {
      if (error instanceof Refusal) {
        this.refuse(node, error.message);
      } else if (error instanceof UserError && error.code === "bad-shape") {
        this.firstError ??= error;
      } else if (!(error instanceof FailedEarlier)) {
        throw error;
      }
      return FAILED;
    }
  }

  private resultsOf(frame: Frame, node: GraphNode): readonly Value[] | typeof FAILED {
    const call = new Call(frame, node);
    const operator = this.operators.get(node.op);
    if (operator === undefined) {
      return this.customResults(call);
    }
    const attributes = parseAttributes(node.attributes, operator.attributes);
    if (!operator.steers && call.values().includes(FAILED)) {
      return FAILED;
    }
    const converted = operator.convert(call, attributes);
    const results: readonly Value[] = Array.isArray(converted) ? converted : [converted as Value];
    this.recordLayer(call, results, operator.steers ? [] : call.values());
    return results;
  }

  private customResults(call: Call): readonly Value[] | typeof FAILED {
    const { name, op, attributes: config } = call.node;
    const build = this.context.customLayer(op);
    if (build === undefined) {
      return this.refuse(call.node);
    }
    const values = call.values();
    const tensorsOf = (isStored: boolean): Tensor[] =>
      values
        .filter((value) => value instanceof Stored === isStored)
        .map((value) => this.tensorOf(value));
    const results = [build({ name, inputs: tensorsOf(false), weights: tensorsOf(true), config })];
    this.recordLayer(call, results, values);
    return results;
  }

  /** Each new float tensor that is computed from the inputs is a place to cut. */
  private recordLayer({ node }: Call, results: readonly Value[], operands: readonly Value[]): void {
    const isFromInputs = (value: Value): boolean =>
      value instanceof Tensor ? this.fromInputs.has(value) : !(value instanceof Stored);
    const isSource = operands.length === 0 && node.inputs.length > 0;
    if (
      node.op === "Shape" ||
      !(node.op === "Placeholder" || isSource || operands.some(isFromInputs))
    ) {
      return;
    }
    const fresh = results
      .filter((value) => value instanceof Tensor)
      .filter((value) => !this.fromInputs.has(value));
    for (const tensor of fresh) {
      this.fromInputs.add(tensor);
    }
    const [main] = fresh;
    if (main && isFloat(main.dtype) && operands.length > 0 && this.enclosures === 0) {
      this.builder.record({ name: node.name, type: node.op }, main);
    }
  }

  private load({ name, isTrainable, read }: Stored, wanted: WeightRole | undefined): Tensor {
    const { shape, dtype, data } = read();
    const role = isTrainable ? (wanted ?? usualRole(name, shape)) : "state";
    if (!isFloat(dtype) || (role === "state" && data.length <= MOST_INLINE_FLOATS)) {
      return constant(data, shape, dtype);
    }
    const floats = data instanceof Float32Array ? data : Float32Array.from(data as Float64Array);
    const weight = this.builder.weight(name, { shape, data: floats }, role);
    this.knownValues.declare(weight, floats);
    return cast(weight, dtype);
  }
}

function usualRole(name: string, shape: readonly number[]): WeightRole {
  if (/gamma/.test(name)) {
    return "scale";
  }
  return shape.length <= 1 || /bias/.test(name) ? "bias" : "weight";
}
