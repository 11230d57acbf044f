import type { Readable } from "node:stream";
import { type ConfigRequest, nameAfterFile, readConfig } from "../config/request.js";
import { type CommonConfig, experimentSchema, loadTrainer, taskChoice } from "../config/schema.js";
import type { ConfigSource } from "../config/source.js";
import { countParameters, type LayerSummary } from "../model/manifest.js";
import type { ModelContents } from "../model/zip.js";
import { ConfigError, type Warning } from "../support/errors.js";
import { tasks } from "../tasks/index.js";
import type {
  MemoryEstimate,
  ModelOutline,
  Plan,
  RowCounts,
  RunSettings,
  Task,
  Trained,
  Trainer,
} from "../tasks/task.js";

/** What is about to be trained. */
export interface ExperimentSummary extends ModelOutline {
  readonly name: string;
  readonly task: string;
  /** Why this task, as a phrase: `"species" holds text`. */
  readonly taskReason: string;
  readonly rows: RowCounts;
  readonly layers: readonly LayerSummary[];
  readonly parameters: number;
  readonly warnings: readonly Warning[];
}

/** A valid config whose data has not been read yet. */
export interface Experiment {
  readonly name: string;
  readonly source: ConfigSource;
  readonly config: CommonConfig;
  readonly trainer: Trainer;
}

export interface PreparedExperiment {
  readonly summary: ExperimentSummary;
  /** With every default and inference filled in. */
  readonly config: Readonly<Record<string, unknown>>;
  /** The data files that were read. */
  readonly files: readonly string[];
  estimateMemory(): MemoryEstimate;
  /** Trains, and writes nothing. */
  run(settings: RunSettings): Promise<RunOutcome>;
}

interface RunOutcome {
  readonly model: ModelContents;
  readonly record: Omit<Trained, "contents">;
}

interface Streams {
  readonly stdin?: Readable | undefined;
  readonly signal?: AbortSignal | undefined;
}

export async function readExperiment(request: ConfigRequest): Promise<Experiment> {
  const source = await readConfig(request);
  const trainer = await loadTrainer(source.parse(taskChoice).task);
  const config = source.parse(experimentSchema(trainer));
  return { name: config.name ?? nameAfterFile(request.source), source, config, trainer };
}

/** Reads the data, fits the pipeline and builds the network. */
export async function prepareExperiment(
  experiment: Experiment,
  { stdin, signal }: Streams,
): Promise<PreparedExperiment> {
  const { name, source, config, trainer } = experiment;
  const files: string[] = [];
  const plan = await placingErrors(source, async () => {
    const planned = await trainer.plan(config, {
      seed: config.seed,
      stdin,
      signal,
      isWritten: (key) => source.isWritten(key),
      filePath(key): string {
        const file = source.filePath(key);
        files.push(file);
        return file;
      },
    });
    refuseKeysOfOtherTasks(source, planned.task);
    return planned;
  });

  const common = { task: plan.task.name, seed: config.seed };
  // A name taken from a file is part of a path, and so stays out of the zip.
  const storedConfig = { name: config.name, ...common, ...plan.storedConfig };
  return {
    summary: summarise(name, plan),
    config: { name, ...common, ...plan.config },
    files,
    estimateMemory: () => plan.estimateMemory(),
    async run(settings): Promise<RunOutcome> {
      const { contents, ...record } = await placingErrors(source, () => plan.train(settings));
      const model = { ...contents, task: common.task, layers: plan.layers, config: storedConfig };
      return { model, record };
    },
  };
}

async function placingErrors<Result>(
  source: ConfigSource,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw source.placed(error);
  }
}

function refuseKeysOfOtherTasks(source: ConfigSource, chosen: Task): void {
  for (const other of tasks.entries) {
    const deadKey = Object.keys(other.options.shape).find(
      (key) => source.isWritten([key]) && !(key in chosen.options.shape),
    );
    if (deadKey !== undefined) {
      throw new ConfigError({
        code: "dead-key",
        path: [deadKey],
        message: `${deadKey} has no effect, because the task is ${chosen.name}`,
        hint: `Remove it, or set task: ${other.name}.`,
      });
    }
  }
}

function summarise(name: string, plan: Plan): ExperimentSummary {
  return {
    name,
    task: plan.task.name,
    taskReason: plan.inferredBecause ?? "it was asked for",
    ...plan.outline,
    rows: plan.rows,
    layers: plan.layers,
    parameters: countParameters(plan.layers),
    warnings: plan.warnings,
  };
}
