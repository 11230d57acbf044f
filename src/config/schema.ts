import * as z from "zod";
import { loadInferringTrainer, tasks } from "../tasks/index.js";
import type { DataKind } from "../tasks/kinds/kind.js";
import type { Trainer } from "../tasks/plan.js";
import { sparkOptions } from "../training/remote/options.js";
import { searchOptions } from "./search-options.js";

const commonOptions = z.object({
  name: z
    .string()
    .refine((name) => /^[^/\\\p{Cc}]+$/u.test(name), {
      error: "expected a name that can be a file's",
      params: { hint: "Use no slashes. To choose the model's folder, pass --out." },
    })
    .optional()
    .describe("Names the model, and its zip unless --out does. Defaults to the file's name."),
  task: z
    .enum(tasks.names)
    .optional()
    .describe("The kind of model. Inferred from the target's values when left out."),
  plugins: z
    .array(z.string().min(1))
    .optional()
    .describe("JavaScript files that define layers, losses or transforms of your own."),
  pipeline: z
    .string()
    .min(1)
    .optional()
    .describe("A saved pipeline that gives the schema, `data.prepare` and the transforms."),
  require: z
    .array(z.string())
    .optional()
    .describe(
      "Limits such as `accuracy>=0.85`. If the held-out rows miss one, `train` exits with 1.",
    ),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1)
    .describe("Decides the split, the first weights, the order of rows and dropout."),
  search: searchOptions.optional().describe("What `lathe tune` tries, and how it scores it."),
  spark: sparkOptions.optional().describe("How `lathe train --spark` spreads the training."),
});

/** The keys that every experiment has. The others are for its trainer and its task. */
export type CommonConfig = z.output<typeof commonOptions>;

/** Reads only the keys that decide which other keys there are. */
export const decidingKeys = commonOptions.pick({ task: true, plugins: true });

export function loadTrainer(task: string | undefined, kind: DataKind): Promise<Trainer> {
  return task === undefined ? loadInferringTrainer(kind) : tasks.get(task).loadTrainer(kind);
}

/**
 * The whole config for one trainer. It admits the keys of every task, since the task may not be
 * known until the data is read; those of other tasks are refused then.
 */
export function experimentSchema(trainer: Trainer): z.ZodType<CommonConfig> {
  return z.strictObject({ ...taskKeys(), ...trainer.options.shape, ...commonOptions.shape });
}

/** For a command that reads only some keys. The others go unchecked, but a misspelt one is refused. */
export function partOfExperiment<Shape extends z.ZodRawShape>(
  trainer: Pick<Trainer, "options">,
  read: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  const names = Object.keys({ ...taskKeys(), ...trainer.options.shape, ...commonOptions.shape });
  const unread = Object.fromEntries(names.map((name) => [name, z.unknown().optional()]));
  return z.strictObject({ ...unread, ...read });
}

function taskKeys(): z.ZodRawShape {
  const keys = tasks.entries.flatMap((task) => Object.entries(task.options.partial().shape));
  return Object.fromEntries(keys);
}
