import type { DType } from "../engine/dtype.js";
import { withNestedNodes } from "../graph/block.js";
import { fixedCount, formatShape, type Shape, ShapeError } from "../graph/shape.js";
import { nodesUnder, type Tensor, withOrigin } from "../graph/tensor.js";
import { constant, leafOf, placeholder, variable } from "../ops/leaves.js";
import { escapeControls, quote, UserError } from "../support/errors.js";
import type {
  ImportContext,
  ImportedInput,
  ImportedLayer,
  ImportedNetwork,
  ImportedTraining,
  ImportedWeight,
  WeightRole,
} from "./importer.js";
import type { ModelSource } from "./model-source.js";

interface InputOptions {
  readonly dtype?: DType;
  readonly channelsFirst?: boolean;
}

interface LayerHeading {
  readonly name: string;
  readonly type: string;
  readonly dropout?: number;
}

/** Collects an imported network while its graph is written with the functions of `src/ops`. */
export class NetworkBuilder {
  /** Set it if the graph scales raw values itself. */
  preprocessing: string | undefined;
  training: ImportedTraining = {};
  readonly notes: string[] = [];

  private readonly inputs = new Map<string, ImportedInput>();
  private readonly outputs = new Map<string, Tensor>();
  private readonly layers = new Map<string, ImportedLayer>();
  private readonly weights = new Map<string, ImportedWeight>();
  private currentLayer = "";

  constructor(
    private readonly source: ModelSource,
    private readonly context: Pick<ImportContext, "inputShapes"> = {},
  ) {}

  /** An open size is a symbol: BATCH for the examples, TIME for steps, or any other word. */
  input(name: string, shape: Shape, options: InputOptions = {}): Tensor {
    const { dtype = "float32", channelsFirst = false } = options;
    if (this.inputs.has(name) || this.weights.has(name)) {
      throw this.source.damaged(`the name of the input ${quote(name)} is used twice`);
    }
    const tensor = placeholder(name, this.context.inputShapes?.get(name) ?? shape, dtype);
    this.inputs.set(name, { tensor, channelsFirst });
    return tensor;
  }

  /**
   * A float32 variable, from row-major values. Reuse the tensor for a shared weight: a name that is
   * taken gains a number. Values that are not all finite, such as a mask's, become a constant.
   */
  weight(
    name: string,
    { shape, data }: { readonly shape: readonly number[]; readonly data: ArrayLike<number> },
    role: WeightRole = "weight",
  ): Tensor {
    if (data.length !== this.source.countOf(shape, `the weight ${quote(name)}`)) {
      const claim = `${formatShape(shape)}, which is ${fixedCount(shape)} values`;
      throw this.source.damaged(`${quote(name)} claims ${claim}, and holds ${data.length}`);
    }
    const values = data instanceof Float32Array ? data : Float32Array.from(data);
    if (!values.every(Number.isFinite)) {
      return constant(values, shape);
    }
    const free = freeName(name, (taken) => this.weights.has(taken) || this.inputs.has(taken));
    this.weights.set(free, { shape, data: values, role, layer: this.currentLayer });
    return variable(free, shape);
  }

  /** Names the nodes and weights that `build` makes, and records its result as a place to cut. */
  layer(heading: LayerHeading, build: () => Tensor): Tensor {
    const name = freeName(heading.name, (taken) => this.layers.has(taken));
    const output = this.within({ ...heading, name }, build);
    this.record({ ...heading, name }, output);
    return output;
  }

  /** For a layer with several results, or none: follow it with `record` for the main one. */
  within<Result>({ name, type }: LayerHeading, build: () => Result): Result {
    const outer = this.currentLayer;
    this.currentLayer = name;
    try {
      return withOrigin({ layer: name, backward: false }, build);
    } catch (cause) {
      if (!(cause instanceof ShapeError)) {
        throw cause;
      }
      throw new UserError({
        code: "bad-shape",
        at: { file: this.source.path },
        message: `in ${quote(name)} (${escapeControls(type)}), ${cause.reason}`,
        hint: "If the model leaves an input's size open, fix it with --input-shape NAME=batch,SIZE,…",
        cause,
      });
    } finally {
      this.currentLayer = outer;
    }
  }

  record({ name, type, dropout }: LayerHeading, output: Tensor): void {
    this.layers.set(name, { type, output, ...(dropout ? { dropout } : {}) });
  }

  output(name: string, tensor: Tensor): void {
    this.outputs.set(name, tensor);
  }

  /** Leaves out the weights that nothing reads. */
  finish(): ImportedNetwork {
    if (this.outputs.size === 0) {
      throw this.source.damaged("it has no output");
    }
    const results = [
      ...this.outputs.values(),
      ...[...this.layers.values()].map(({ output }) => output),
    ];
    const tensors = withNestedNodes(nodesUnder(results)).flatMap(({ outputs }) => outputs);
    const read = new Set(tensors.map((tensor) => leafOf(tensor)?.name));
    const { inputs, outputs, layers, preprocessing, training, notes } = this;
    const weights = new Map([...this.weights].filter(([name]) => read.has(name)));
    return { inputs, outputs, layers, weights, preprocessing, training, notes };
  }
}

function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let number = 2; isTaken(name); number++) {
    name = `${wanted}_${number}`;
  }
  return name;
}
