// The loss and the optimiser that a model was compiled with, as Lathe's own.

import * as z from "zod";
import { losses } from "../../nn/losses/index.js";
import { updaters } from "../../nn/updaters/index.js";
import { quote } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import type { ImportedTraining } from "../importer.js";
import type { Config, KerasLayer } from "./structure.js";

/** By Keras's names for them, in lower case and without underscores. */
const LOSSES = new Map([
  ["categoricalcrossentropy", "crossEntropy"],
  ["sparsecategoricalcrossentropy", "crossEntropy"],
  ["binarycrossentropy", "binaryCrossEntropy"],
  ["mse", "mse"],
  ["meansquarederror", "mse"],
  ["mae", "absoluteDifference"],
  ["meanabsoluteerror", "absoluteDifference"],
  ["huber", "huber"],
  ["hinge", "hinge"],
  ["squaredhinge", "squaredHinge"],
  ["kld", "klDivergence"],
  ["kldivergence", "klDivergence"],
  ["kullbackleiblerdivergence", "klDivergence"],
]);

const MOMENTS = { beta_1: "beta1", beta_2: "beta2", epsilon: "epsilon" };

/** Lathe's name for each, and for its options. */
const OPTIMIZERS = new Map<string, readonly [string, Readonly<Record<string, string>>]>([
  ["sgd", ["sgd", { momentum: "momentum" }]],
  ["rmsprop", ["rmsProp", { rho: "alpha", momentum: "momentum", epsilon: "epsilon" }]],
  ["adam", ["adam", MOMENTS]],
  ["adamw", ["adamW", { ...MOMENTS, weight_decay: "weightDecay" }]],
  ["adamax", ["adaMax", MOMENTS]],
  ["nadam", ["nadam", { ...MOMENTS, schedule_decay: "momentumDecay" }]],
  ["adagrad", ["adaGrad", { epsilon: "epsilon" }]],
  ["adadelta", ["adaDelta", { rho: "rho", epsilon: "epsilon" }]],
]);

/** Settings that change training when they are set, and that Lathe's entries do not take. */
const LEFT_BEHIND = [
  ...["decay", "weight_decay", "clipnorm", "global_clipnorm", "clipvalue", "use_ema", "centered"],
  ...[
    "gradient_accumulation_steps",
    "initial_accumulator_value",
    "label_smoothing",
    "ignore_class",
  ],
];

const named = z.union([
  z.string().transform((name) => ({ name, config: {} as Config })),
  z
    .object({ class_name: z.literal("function"), config: z.string() })
    .transform(({ config }) => ({ name: config, config: {} as Config })),
  z
    .object({ class_name: z.string(), config: z.record(z.string(), z.unknown()) })
    .transform(({ class_name, config }) => ({ name: class_name, config })),
]);
type Named = z.output<typeof named>;

const compiled = z.object({
  loss: z.unknown().optional(),
  optimizer: z.unknown().optional(),
  optimizer_config: z.unknown().optional(),
});

function plainName({ name }: Named): string {
  return name.replace(/^.*>/, "").replaceAll("_", "").toLowerCase();
}

function noteLeftBehind({ name, config }: Named, taken: readonly string[], notes: string[]): void {
  const keys = LEFT_BEHIND.filter((key) => config[key] && !taken.includes(key));
  if (keys.length > 0) {
    notes.push(`These settings of ${quote(name)} are not imported: ${keys.join(", ")}.`);
  }
}

function toLoss(loss: Named, notes: string[]): Choice | string | undefined {
  const name = LOSSES.get(plainName(loss));
  noteLeftBehind(loss, [], notes);
  const { delta } = loss.config;
  const choice = name === "huber" && delta !== undefined ? { huber: { delta } } : name;
  return losses.choice().safeParse(choice).success ? choice : undefined;
}

function toOptimizer(optimizer: Named, notes: string[]): Choice | undefined {
  const { config } = optimizer;
  const [base, renamed] = OPTIMIZERS.get(plainName(optimizer)) ?? [];
  if (base === undefined || renamed === undefined) {
    return undefined;
  }
  noteLeftBehind(optimizer, Object.keys(renamed), notes);
  const spellings = { ...renamed, lr: "learningRate", learning_rate: "learningRate" };
  const options: Record<string, number> = {};
  for (const [key, option] of Object.entries(spellings)) {
    const value = config[key];
    if (typeof value === "number") {
      // Keras keeps them in float32, which turns 0.001 into 0.0010000000474974513.
      options[option] = Number(value.toPrecision(7));
    } else if (value != null) {
      notes.push(`The schedule of the optimiser's ${key} is not imported.`);
    }
  }
  const name = ["nesterov", "amsGrad"].find((variant) => config[variant.toLowerCase()]) ?? base;
  return updaters.choice().safeParse({ [name]: options }).success ? { [name]: options } : undefined;
}

/** Adds a note for whatever has no counterpart. */
export function readTraining(json: unknown, notes: string[]): ImportedTraining {
  const { loss, optimizer, optimizer_config } = compiled.catch({}).parse(json);
  const convert = <Result>(
    what: string,
    stored: unknown,
    map: (entry: Named, notes: string[]) => Result | undefined,
  ): Result | undefined => {
    const entry = named.safeParse(stored).data;
    const result = entry && map(entry, notes);
    if (result === undefined && stored != null) {
      const shown = quote(entry?.name ?? JSON.stringify(stored));
      notes.push(`The ${what} ${shown} has no counterpart in Lathe, and is not imported.`);
    }
    return result;
  };
  return {
    loss: convert("loss", Array.isArray(loss) && loss.length === 1 ? loss[0] : loss, toLoss),
    optimizer: convert("optimiser", optimizer ?? optimizer_config, toOptimizer),
  };
}

function trainingSettings({ type, config }: KerasLayer): string[] {
  const keys = Object.keys(config).filter(
    (key) => /regularizer$|constraint$|dropout$/.test(key) && config[key],
  );
  const actsInTraining = /.Dropout|Noise|^Random|^ActivityRegularization/.test(type);
  return [
    ...keys,
    ...(actsInTraining ? [type] : []),
    ...(config.trainable === false && type !== "InputLayer" ? ["trainable=False"] : []),
  ];
}

/** What shaped training in Keras, and changes no prediction. */
export function trainingNotes(layers: readonly KerasLayer[]): string[] {
  const settings = [...new Set(layers.flatMap(trainingSettings))].map(quote);
  return settings.length > 0 ? [`Further training does not apply ${settings.join(", ")}.`] : [];
}
