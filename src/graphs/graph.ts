import * as z from "zod";
import { isFloat } from "../engine/dtype.js";
import { dtypeSchema, formatShape, type Shape, ShapeError, sameShape } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { NDArray } from "../ndarray/ndarray.js";
import { checkFixedShape, describeValue } from "../ndarray/values.js";
import { initializers } from "../nn/initializers.js";
import { initialValues } from "../nn/parameters.js";
import { gradients } from "../ops/gradients.js";
import { constant, placeholder, variable } from "../ops/leaves.js";
import { quote } from "../support/errors.js";
import { readUserFile, writeFileAtomically } from "../support/files.js";
import { itemAt } from "../support/lists.js";
import { copyElements, elementsOf, type Feeds, type GraphValue, toArray } from "./feeds.js";
import { decodeGraph, encodeGraph } from "./file.js";
import { type FitOptions, type FitResult, fitGraph } from "./fit.js";
import { lookUp, Members, VARIABLE_ROLES } from "./members.js";
import { parseOptions } from "./options.js";
import { Runner } from "./runner.js";

const MOST_CACHED_RUNNERS = 32;

const graphOptions = z.strictObject({ threads: z.int().positive().optional() });
const typeOptions = z.strictObject({ dtype: dtypeSchema.optional() });
const variableOptions = typeOptions.extend({ role: z.enum(VARIABLE_ROLES).default("weight") });
const initializedOptions = variableOptions.extend({
  initializer: initializers.choice().prefault("xavierUniform"),
  seed: z.int().nonnegative().default(0),
});

const placeholderShape = z.array(
  z.union([z.int().nonnegative(), z.string().regex(/^[A-Za-z]\w*$/)]),
);

export type GraphOptions = z.input<typeof graphOptions>;

/** Named inputs and variables, and whatever `ops` computes from them. */
export class Graph {
  private members = new Members();
  /** The most recently used comes last. */
  private readonly runners = new Map<string, Runner>();
  private readonly threads: number | undefined;

  constructor(options: GraphOptions = {}) {
    this.threads = parseOptions("Graph", graphOptions, options).threads;
  }

  /** Checks the file before anything runs. It holds no code. */
  static async load(file: string, options: GraphOptions = {}): Promise<Graph> {
    const graph = new Graph(options);
    graph.members = decodeGraph(await readUserFile(file), file);
    return graph;
  }

  /** Of every named tensor, in order of creation. */
  get names(): string[] {
    return [...this.members.tensors.keys()];
  }

  get placeholderNames(): string[] {
    return [...this.members.placeholders.keys()];
  }

  get variableNames(): string[] {
    return [...this.members.variables.keys()];
  }

  /** An input, float32 by default. A size given as a word, such as "batch", is set by each run. */
  placeholder(name: string, shape: Shape, options: z.input<typeof typeOptions> = {}): Tensor {
    const { dtype } = parseOptions("placeholder", typeOptions, options);
    if (!placeholderShape.safeParse(shape).success) {
      throw new ShapeError({
        op: "placeholder",
        expected: 'a list of sizes and words, such as ["batch", 3]',
        received: Array.isArray(shape) ? formatShape(shape.map(String)) : describeValue(shape),
      });
    }
    return this.members.add(name, placeholder(name, [...shape], dtype));
  }

  /** A value that lasts from run to run. It starts as a copy of `initial`. */
  variable(
    name: string,
    initial: GraphValue,
    options: z.input<typeof variableOptions> = {},
  ): Tensor {
    const { dtype, role } = parseOptions("variable", variableOptions, options);
    const value = toArray(`variable ${describeValue(name)}`, initial, dtype).copy();
    const tensor = this.members.add(name, variable(name, value.shape, value.dtype));
    this.members.variables.set(name, { tensor, role, value });
    return tensor;
  }

  /** A variable whose start an initializer of networks draws, from the seed and the name. */
  initializedVariable(
    name: string,
    shape: readonly number[],
    options: z.input<typeof initializedOptions> = {},
  ): Tensor {
    const method = "initializedVariable";
    const { initializer, seed, ...rest } = parseOptions(method, initializedOptions, options);
    checkFixedShape(method, shape);
    const data = initialValues(
      { name: String(name), shape, initializer, role: "weight", layer: "", training: {} },
      seed,
    );
    return this.variable(name, new NDArray({ data, dtype: "float32", shape }), rest);
  }

  /** A copy of `value` that becomes part of the graph's structure. */
  constant(value: GraphValue, options: z.input<typeof typeOptions> = {}): Tensor {
    const array = toArray("constant", value, parseOptions("constant", typeOptions, options).dtype);
    return constant(elementsOf(array), array.shape, array.dtype);
  }

  /** Makes a tensor reachable by name, and part of what `save` writes. */
  name(name: string, tensor: Tensor): Tensor {
    const found = this.members.find("name", tensor);
    this.members.leavesUnder([found]);
    return this.members.add(name, found);
  }

  get(name: string): Tensor {
    return lookUp("tensor", this.members.tensors, name);
  }

  /** A copy of a variable's value. */
  value(name: string): NDArray {
    return lookUp("variable", this.members.variables, name).value.copy();
  }

  assign(name: string, value: GraphValue): void {
    const current = lookUp("variable", this.members.variables, name).value;
    const op = `variable ${quote(name)}`;
    const array = toArray(op, value, current.dtype);
    if (!sameShape(array.shape, current.shape)) {
      const [expected, received] = [formatShape(current.shape), formatShape(array.shape)];
      throw new ShapeError({ op, expected, received, hint: "A variable keeps its shape." });
    }
    copyElements(array, current.data);
  }

  /** Computes tensors, given as they are or by name. Only the placeholders under them need feeds. */
  run(wanted: Tensor | string, feeds?: Feeds): NDArray;
  run<const List extends readonly (Tensor | string)[]>(
    wanted: List,
    feeds?: Feeds,
  ): { -readonly [Index in keyof List]: NDArray };
  run(
    wanted: Tensor | string | readonly (Tensor | string)[],
    feeds: Feeds = {},
  ): NDArray | readonly NDArray[] {
    const tensors = [wanted].flat().map((item) => this.members.find("run", item));
    const results = this.runnerFor(identify(tensors), () => tensors).run(feeds);
    return Array.isArray(wanted) ? results : itemAt(results, 0);
  }

  /** The gradients of a scalar by named tensors: by default, every float variable not frozen. */
  gradients(
    scalar: Tensor | string,
    feeds: Feeds = {},
    by: readonly string[] = this.trainableNames(),
  ): Record<string, NDArray> {
    const result = this.members.find("gradients", scalar);
    const names = [by].flat();
    const sources = names.map((name) => this.get(name));
    const key = `gradients of ${identify([result, ...sources])}`;
    const values = this.runnerFor(key, () => gradients(result, sources)).run(feeds);
    return Object.fromEntries(names.map((name, index) => [name, itemAt(values, index)]));
  }

  /** Lowers a loss by training the variables under it. They change only if it ends well. */
  async fit(loss: Tensor | string, options: FitOptions): Promise<FitResult> {
    return fitGraph(this.members, this.members.find("fit", loss), options, this.threads);
  }

  /** Writes every named tensor and the variables' values, replacing `file` whole or not at all. */
  async save(file: string): Promise<void> {
    const zip = encodeGraph(this.members);
    // Read back first, so that a graph that cannot be loaded never replaces one that can.
    decodeGraph(zip, file);
    await writeFileAtomically(file, zip);
  }

  private trainableNames(): string[] {
    return [...this.members.variables]
      .filter(([, { role, value }]) => role !== "frozen" && isFloat(value.dtype))
      .map(([name]) => name);
  }

  private runnerFor(key: string, build: () => readonly Tensor[]): Runner {
    const runner = this.runners.get(key) ?? new Runner(this.members, build(), this.threads);
    this.runners.delete(key);
    this.runners.set(key, runner);
    if (this.runners.size > MOST_CACHED_RUNNERS) {
      this.runners.delete(itemAt([...this.runners.keys()], 0));
    }
    return runner;
  }
}

function identify(tensors: readonly Tensor[]): string {
  return tensors.map(({ node, index }) => `${node.id}.${index}`).join();
}
