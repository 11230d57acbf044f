// A network's config as a checked graph of named layers.

import type { Tensor } from "../graph/tensor.js";
import { ConfigError, type ConfigPath, quote } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import { suggestName } from "../support/suggest.js";
import { type Base, type BaseHead, type BaseLayer, layersUnder } from "./base.js";
import { Blocks } from "./blocks.js";
import { configLayers, type SharedOptions } from "./config-layers.js";
import type { GivenVectors, LayerScope } from "./layer.js";
import { type LayerTraining, splitTraining } from "./layer-training.js";
import { layers } from "./layers/index.js";
import { type OutputOptions, output } from "./layers/output.js";
import type { OwnOutput, Reconstruction, Target } from "./loss.js";
import { unwrap, type WrittenLayer } from "./wrappers.js";

export interface NetworkInput {
  /** Of one example, or of one step of a sequence. */
  readonly shape: readonly number[];
  /** Makes it [batch, time, …shape]. `equalLength` is set if every series has that many steps. */
  readonly sequence?: { readonly equalLength?: number };
  /** Float32 when left out. */
  readonly dtype?: "uint8";
  /** Runs in the graph before the first layer, and gives float32. */
  prepare?(input: Tensor, scope: LayerScope): Tensor;
  /** For features that are category indices: how many each has. -1 stands for an unknown one. */
  readonly categories?: readonly number[];
  /** For such indices: what an embedding starts from. */
  readonly vectors?: GivenVectors | undefined;
  /** A feature's values in some of the training rows. */
  readonly sample?: (feature: number) => Float32Array;
}

/** What the data gives a network, and what it wants back. */
export interface NetworkInterface {
  readonly inputs: Readonly<Record<string, NetworkInput>>;
  readonly targets: Readonly<Record<string, Target | Reconstruction | OwnOutput<OutputOptions>>>;
  /** Each row comes with a weight for the loss. */
  readonly rowWeights?: boolean;
  /** It reads the inputs, and the layers follow it. */
  readonly base?: Base | undefined;
}

export interface PlacedLayer {
  readonly name: string;
  readonly type: string;
  readonly inputs: readonly string[];
  /** The layer's own options. */
  readonly options: unknown;
  readonly training: LayerTraining;
  /** Where its options stand in the config. */
  readonly path: ConfigPath;
  /** It stands in a `timeDistributed`. */
  readonly eachStep?: boolean;
  /** For an output layer. */
  readonly head?: { readonly target: string; readonly lossWeight: number };
}

export interface Blueprint extends NetworkInterface {
  /** Each after those that it reads. */
  readonly layers: readonly PlacedLayer[];
  /** Those of the base that the layers depend on. */
  readonly baseLayers: readonly BaseLayer[];
  /** Takes the place of the symbolic time axis. */
  readonly fixedLength?: number;
}

const LAYERS_PATH = ["network", "layers"];
export const BASE_PATH = ["network", "base"];

export function drawBlueprint(choices: readonly Choice[], ends: NetworkInterface): Blueprint {
  const draft = new Draft(ends);
  const blocks = new Blocks();
  for (const [index, choice] of choices.entries()) {
    for (const layer of unwrap(choice, [...LAYERS_PATH, index], {
      blocks,
      reads: draft.defaultInputs(),
    })) {
      draft.add(layer);
    }
  }
  for (const head of ends.base?.heads ?? []) {
    draft.addHeadOfBase(head);
  }
  for (const target of draft.targetsWithoutOutput()) {
    const { options } = configLayers.resolve({ [output.name]: { target } });
    draft.add({ type: output.name, options: options as SharedOptions, path: LAYERS_PATH });
  }
  draft.refuseUnread();
  const read = draft.layers.flatMap(({ inputs }) => inputs);
  return {
    ...ends,
    layers: draft.layers,
    baseLayers: ends.base ? layersUnder(ends.base, read) : [],
  };
}

class Draft {
  readonly layers: PlacedLayer[] = [];

  constructor(private readonly ends: NetworkInterface) {}

  add({ type, options: given, path, eachStep }: WrittenLayer): void {
    const { name = this.automaticName(type), inputs, target, lossWeight = 1, ...rest } = given;
    if (this.isTaken(name)) {
      throw refusal("duplicate-name", [...path, "name"], {
        message: `the name ${quote(name)} is taken`,
        hint: "Give each input and layer a name of its own.",
      });
    }
    const { training, others } = splitTraining(rest);
    this.layers.push({
      name,
      type,
      path,
      eachStep,
      inputs: this.checkInputs(name, type, inputs, path),
      options: others,
      training,
      head:
        type === output.name ? { target: this.checkTarget(target, path), lossWeight } : undefined,
    });
  }

  addHeadOfBase({ target, inputs, options }: BaseHead): void {
    this.layers.push({
      name: this.automaticName(output.name),
      type: output.name,
      path: BASE_PATH,
      inputs,
      options: output.options.parse(options),
      training: {},
      head: { target, lossWeight: 1 },
    });
  }

  targetsWithoutOutput(): string[] {
    const served = this.layers.map(({ head }) => head?.target);
    return Object.keys(this.ends.targets).filter((target) => !served.includes(target));
  }

  refuseUnread(): void {
    const read = new Set(this.layers.flatMap(({ inputs }) => inputs));
    const { base } = this.ends;
    // A base may be read at any layer, and is cut there.
    const ofBase = base?.layers.flatMap(({ name, inputs }) => [name, ...inputs]) ?? [];
    const unread = this.readable().findLast((name) => !read.has(name) && !ofBase.includes(name));
    if (unread !== undefined) {
      const layer = this.layers.find(({ name }) => name === unread);
      throw refusal("dead-layer", layer?.path ?? LAYERS_PATH, {
        message: `no layer reads the ${layer === undefined ? "input" : "layer"} ${unread}`,
        hint: "Name it in the `inputs` of a later layer, move it before the output, or remove it.",
      });
    }
  }

  /** What the next layer reads, unless it says otherwise. */
  defaultInputs(): readonly string[] {
    const readable = this.readable();
    const isFirst = this.layers.every(({ head }) => head !== undefined);
    return isFirst ? (this.ends.base?.features ?? readable) : readable.slice(-1);
  }

  private readable(): string[] {
    const hidden = this.layers.filter(({ head }) => head === undefined);
    const all = [...(this.ends.base?.layers ?? []), ...hidden];
    return [...Object.keys(this.ends.inputs), ...all.map(({ name }) => name)];
  }

  private isTaken(name: string): boolean {
    return this.readable().includes(name) || this.layers.some((layer) => layer.name === name);
  }

  private automaticName(type: string): string {
    const name = this.countedName(type);
    return this.ends.base?.layers.some((layer) => layer.name === name) ? `${name}_new` : name;
  }

  private countedName(type: string): string {
    if (type === output.name && Object.keys(this.ends.targets).length === 1) {
      return this.layers.some((layer) => layer.type === type) ? `${type}2` : type;
    }
    return `${type}${this.layers.filter((layer) => layer.type === type).length + 1}`;
  }

  private checkInputs(
    name: string,
    type: string,
    given: readonly string[] | undefined,
    path: ConfigPath,
  ): readonly string[] {
    const readable = this.readable();
    const inputs = given ?? this.defaultInputs();
    for (const [index, input] of inputs.entries()) {
      if (!readable.includes(input)) {
        throw refusal("unknown-name", [...path, "inputs", index], {
          message: `layer ${name} reads ${quote(input)}, which is no input and no earlier layer`,
          hint: suggestName(input, readable),
        });
      }
    }
    const arity = layers.find(type)?.arity ?? 1;
    if (arity === "several" ? inputs.length < 2 : inputs.length !== arity) {
      const wanted =
        arity === 1 ? "1 input" : `${arity === "several" ? "2 or more" : arity} inputs`;
      throw refusal("bad-shape", given === undefined ? path : [...path, "inputs"], {
        message: `layer ${name} takes ${wanted}, and is given ${inputs.length} (${inputs.join(", ")})`,
        hint: `Name ${arity === 1 ? "one in `inputs`, or `merge` them first" : "them in `inputs`"}.`,
      });
    }
    return inputs;
  }

  private checkTarget(given: string | undefined, path: ConfigPath): string {
    const all = Object.keys(this.ends.targets);
    if (given === undefined && all.length > 1) {
      throw refusal("missing-key", path, {
        message: "there are several targets, so an output layer must name its own",
        hint: `Add \`target\`, as one of ${all.map(quote).join(", ")}.`,
      });
    }
    const target = given ?? itemAt(all, 0);
    if (!all.includes(target)) {
      throw refusal("unknown-name", [...path, "target"], {
        message: `${quote(target)} is not a target`,
        hint: suggestName(target, all),
      });
    }
    if (!this.targetsWithoutOutput().includes(target)) {
      throw refusal("duplicate-output", path, {
        message: `the target ${quote(target)} already has an output layer`,
        hint: "Remove one of the two, or make the first a dense layer.",
      });
    }
    return target;
  }
}

function refusal(
  code: string,
  path: ConfigPath,
  words: { message: string; hint: string },
): ConfigError {
  return new ConfigError({ code, path, ...words });
}
