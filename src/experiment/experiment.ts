import type { Readable } from "node:stream";
import { type ConfigRequest, nameAfterFile, readConfig } from "../config/request.js";
import {
  type CommonConfig,
  decidingKeys,
  experimentSchema,
  loadTrainer,
} from "../config/schema.js";
import type { ConfigSource, Relocate } from "../config/source.js";
import type { ReadListeners } from "../data/progress.js";
import type { SplitUse } from "../data/splits/request.js";
import { loadModel, type ModelContents, type SavedModel } from "../model/zip.js";
import { RunPlugins } from "../plugins/run-plugins.js";
import type { Subject, SubjectSettings } from "../profiling/subject.js";
import type { ConfigPath } from "../support/errors.js";
import { isMapping } from "../support/json.js";
import { resolveMemoryLimit } from "../support/memory-limit.js";
import { tasks } from "../tasks/index.js";
import { kindOfConfig, kindOfPipeline } from "../tasks/kinds/index.js";
import type { DataKind } from "../tasks/kinds/kind.js";
import type { MemoryEstimate, Plan, PlanContext, Trained, Trainer } from "../tasks/plan.js";
import type { RunIdentity } from "../training/checkpoint-file.js";
import type { RunSettings } from "../training/request.js";
import { PAUSING_KEYS } from "../training/run-options.js";
import {
  readInheriting,
  refuseOtherLayers,
  refuseUntrainable,
  withSettledKeys,
} from "./base-model.js";
import { refuseIdlePreset, refuseIdleSource, refuseKeysOfOtherTasks } from "./idle-keys.js";
import { type ExperimentSummary, summarise } from "./summary.js";

/** A valid config whose data has not been read yet. */
export interface Experiment extends SplitUse {
  readonly name: string;
  readonly source: ConfigSource;
  readonly config: CommonConfig;
  readonly kind: DataKind;
  readonly trainer: Trainer;
  readonly plugins: RunPlugins;
  /** The model to go on from. */
  readonly base?: SavedModel;
}

export interface PreparedExperiment extends Pick<Plan, "metricNames" | "heldOutRows"> {
  readonly summary: ExperimentSummary;
  /** With every default and inference filled in. */
  readonly config: Readonly<Record<string, unknown>>;
  /** The data files, plugins and saved pipeline that were read. */
  readonly files: readonly string[];
  readonly identity: RunIdentity;
  estimateMemory(): MemoryEstimate;
  firstStep(settings: SubjectSettings): Promise<Subject>;
  /** Trains, and writes nothing. */
  run(settings: RunSettings): Promise<RunOutcome>;
}

interface RunOutcome {
  readonly model: ModelContents;
  readonly record: Omit<Trained, "contents">;
}

export interface Streams extends ReadListeners {
  readonly memoryLimit?: number | string | undefined;
  readonly stdin?: Readable | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly tables?: PlanContext["tables"];
  /** Told of each key that turns out to name a file. */
  readonly onFileKey?: ((key: ConfigPath) => void) | undefined;
}

export async function readExperiment(
  request: ConfigRequest & { readonly from?: string },
  relocate?: Relocate,
): Promise<Experiment> {
  const base = request.from === undefined ? undefined : await loadModel(request.from);
  refuseUntrainable(base);
  const source = await (base === undefined
    ? readConfig(request, [], relocate)
    : readInheriting(request, base));
  const { task, plugins: listed = [] } = source.parse(decidingKeys);
  refuseIdleSource(source, task);
  const hasKind = base !== undefined && !tasks.find(base.task)?.readsNoData;
  const kind = hasKind ? kindOfPipeline(base.pipeline, base.file) : await kindOfConfig(source);
  const trainer = await loadTrainer(task, kind);
  refuseIdlePreset(source, trainer);
  const pluginPaths = listed.map((_, index) => source.filePath(["plugins", index]));
  const plugins = await RunPlugins.load(pluginPaths, base);
  const parse = (written: ConfigSource): CommonConfig =>
    plugins.within(() => written.parse(experimentSchema(trainer)));
  const config = base === undefined ? parse(source) : withSettledKeys(source, parse, base);
  const name = config.name ?? nameAfterFile(request.source);
  return { name, source, config, kind, trainer, plugins, base };
}

/** Reads the data, fits the pipeline and builds the network. */
export async function prepareExperiment(
  experiment: Experiment,
  streams: Streams,
): Promise<PreparedExperiment> {
  const { name, source, config, trainer, plugins, base } = experiment;
  const files = [...plugins.paths, ...source.includedFiles];
  const plan = await asPartOf(experiment, async () => {
    const planned = await trainer.plan(config, planContext(experiment, streams, files));
    refuseKeysOfOtherTasks(source, planned.task);
    if (base !== undefined) {
      refuseOtherLayers(planned.layers, base);
    }
    return planned;
  });

  const records = await asPartOf(experiment, async () => plugins.records());
  const listed = records.length === 0 ? {} : { plugins: config.plugins };
  const common = { task: plan.task.name, seed: config.seed };
  // A name taken from a file is part of a path, and so stays out of the zip.
  const storedConfig = {
    name: config.name,
    ...common,
    ...(records.length === 0 ? {} : { plugins: records }),
    ...withoutPausingKeys(plan.storedConfig),
  };
  const { dataFingerprint, layers } = plan;
  return {
    summary: summarise(name, plan),
    metricNames: plan.metricNames,
    heldOutRows: plan.heldOutRows,
    config: {
      name,
      ...common,
      ...listed,
      ...plan.config,
      ...(config.require && { require: config.require }),
    },
    files,
    identity: { dataFingerprint, baseModel: base?.manifest.sha256 ?? null, config: storedConfig },
    estimateMemory: () => plugins.within(() => plan.estimateMemory()),
    firstStep: (settings) => asPartOf(experiment, () => plan.firstStep(settings)),
    async run(settings): Promise<RunOutcome> {
      const start = { ...settings, weights: base?.weights, updater: base?.updater };
      // Before training, whose workers may hold every slot of the cluster that has the rows.
      const statistics = await plan.describeColumns?.();
      const { contents, ...record } = await asPartOf(experiment, () => plan.train(start));
      const model = {
        ...contents,
        statistics,
        task: common.task,
        dataFingerprint,
        layers,
        config: storedConfig,
      };
      return { model, record };
    },
  };
}

/** Adds each file that the config names to `files`, as it is read. */
export function planContext(
  { source, config, base, scoreOn, hasFolds }: Experiment,
  { stdin, signal, memoryLimit, onRead, onFileKey, tables }: Streams,
  files: string[],
): PlanContext {
  return {
    seed: config.seed,
    memoryLimit: resolveMemoryLimit(memoryLimit),
    base,
    scoreOn,
    hasFolds,
    tables,
    stdin,
    signal,
    onRead,
    isWritten: (key) => source.isWritten(key),
    filePath(key): string {
      const file = source.filePath(key);
      files.push(file);
      onFileKey?.(key);
      return file;
    },
  };
}

function withoutPausingKeys(config: Plan["storedConfig"]): Plan["storedConfig"] {
  if (!isMapping(config.training)) {
    return config;
  }
  const kept = Object.entries(config.training).filter(([key]) => !PAUSING_KEYS.includes(key));
  return { ...config, training: Object.fromEntries(kept) };
}

/** Runs work with the experiment's plugins, and places its errors in the config. */
export async function asPartOf<Result>(
  { source, plugins }: Experiment,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await plugins.within(work);
  } catch (error) {
    throw source.placed(error);
  }
}
