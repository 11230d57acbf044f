// What `transform` is asked to run: the ETL of a config, a saved pipeline or a model.

import { flagOverride, type Override, parseAssignment } from "../config/overrides.js";
import { describePath } from "../config/paths.js";
import {
  FITTED_KEYS,
  fingerprintOf,
  type PipelineFile,
  readPipelineFile,
} from "../config/pipeline-file.js";
import { isConfigFile, readConfig } from "../config/request.js";
import {
  type CommonConfig,
  decidingKeys,
  experimentSchema,
  loadTrainer,
} from "../config/schema.js";
import { ConfigSource } from "../config/source.js";
import type { SavedModel } from "../model/zip.js";
import { modelAdditions } from "../plugins/model-plugins.js";
import { RunPlugins } from "../plugins/run-plugins.js";
import { ConfigError, type ConfigPath, UserError } from "../support/errors.js";
import { withAdditions } from "../support/registry.js";
import { tasks } from "../tasks/index.js";
import { kindOfConfig, kindOfPipeline } from "../tasks/kinds/index.js";
import { sequences } from "../tasks/sequences/index.js";
import { type SeriesOptions, seriesOptions } from "../tasks/sequences/options.js";
import { table } from "../tasks/table/index.js";
import { plainTableOptions, type TableOptions } from "../tasks/table/options.js";

export interface EtlRequest {
  /** A config, a saved pipeline, a model zip, or DataVec's TransformProcess JSON. */
  readonly source: string;
  /** Replaces `data.path`. For all but a config, it defaults to `-`. */
  readonly data?: string;
  /** Overrides, each written `key.path=value`. */
  readonly set?: readonly string[];
  /** The files of the plugins whose transforms are used. They replace a config's `plugins`. */
  readonly plugin?: readonly string[];
}

type EtlConfig = CommonConfig &
  Omit<TableOptions, "target"> &
  Partial<Pick<TableOptions, "target">> & {
    readonly data: Partial<Pick<SeriesOptions["data"], "sequence">>;
  };

export interface EtlJob extends Pick<PipelineFile, "fitted" | "model"> {
  readonly file: string;
  readonly source: ConfigSource;
  readonly config: EtlConfig;
  /** The plugins and the pipeline that were read besides `file`. */
  readonly files: readonly string[];
  /** The files of its plugins. */
  readonly plugins: readonly string[];
  /** Runs work with the job's plugins, and places its errors in the config. */
  within<Result>(work: () => Promise<Result>): Promise<Result>;
}

type Scope = <Result>(work: () => Result) => Result;

const TRAINING_KEYS: readonly ConfigPath[] = [
  ...["task", "inputs", "preset", "network", "training", "require", "search"].map((key) => [key]),
  ...["split", "test"].map((key) => ["data", key]),
];

export async function readEtlJob(request: EtlRequest): Promise<EtlJob> {
  const { source: file, plugin = [] } = request;
  if (!isConfigFile(file) && !/\.zip$/i.test(file)) {
    throw new UserError({
      code: "not-a-config",
      at: { file },
      message: "this is not a config or a pipeline (.yaml, .yml or .json), nor a model (.zip)",
      hint: "Give one of those first, and the rows with --data.",
    });
  }
  const pipeline = await readPipelineFile(file);
  const { fitted, model } = pipeline ?? {};
  refuseOtherKinds(model);
  const source = pipeline ? withFlags(pipeline, request) : await readConfig(request);
  if (pipeline === undefined) {
    await refuseKindWithoutRows(source, file);
  }
  const { task, plugins: listed = [] } = source.parse(decidingKeys);
  const ofConfig = listed.map((_, index) => source.filePath(["plugins", index]));
  const plugins = plugin.length > 0 ? plugin : ofConfig;
  const scope = await loadPlugins(plugins, model);

  const trainer = await loadTrainer(task, table);
  const isOfSeries = await sequences.claims(source);
  const options = isOfSeries
    ? seriesOptions.partial({ target: true })
    : plainTableOptions.partial({ target: true });
  const config = scope(() => source.parse(experimentSchema({ ...trainer, options }))) as EtlConfig;
  refuseTrainingKeys(source, config);
  if (fitted !== undefined || model !== undefined) {
    refuseChangedRecipe(source, fitted, file);
  }
  return {
    file,
    source,
    config,
    fitted,
    model,
    plugins,
    files: [...plugins, ...source.includedFiles],
    within: (work) =>
      scope(work).catch((error: unknown) => {
        throw source.placed(error);
      }),
  };
}

function refuseOtherKinds(model: SavedModel | undefined): void {
  if (model !== undefined && kindOfPipeline(model.pipeline, model.file) !== table) {
    throw new UserError({
      code: "not-a-pipeline",
      at: { file: model.file },
      message: "transform runs a model's pipeline only if that is for a plain table",
      hint: "For labelled sequences, or a preview of images, give the config instead.",
    });
  }
}

async function refuseKindWithoutRows(source: ConfigSource, file: string): Promise<void> {
  if (tasks.find(String(source.valueAt(["task"])))?.readsNoData) {
    throw new UserError({
      code: "not-a-pipeline",
      at: { file },
      message: "this config reads no data, so there are no rows to transform",
      hint: "See what the network is given with lathe check.",
    });
  }
  const kind = await kindOfConfig(source);
  if (kind !== table && kind !== sequences) {
    throw new UserError({
      code: "not-a-pipeline",
      at: { file },
      message: `this config is for ${kind.title.toLowerCase()}, whose examples transform cannot write as rows`,
      hint: "See what the network is given with lathe check. To reshape a table first, give transform a config of data and transforms alone.",
    });
  }
}

function withFlags(pipeline: PipelineFile, { data, set = [] }: EtlRequest): ConfigSource {
  const pathOverride = (path: string): Override => flagOverride("--data", ["data", "path"], path);
  return ConfigSource.fromFlags([
    pathOverride("-"),
    // A model's own pipeline stands for its keys.
    ...(pipeline.model === undefined ? pipeline.overrides : []),
    ...set.map(parseAssignment),
    ...(data === undefined ? [] : [pathOverride(data)]),
  ]);
}

async function loadPlugins(
  paths: readonly string[],
  model: SavedModel | undefined,
): Promise<Scope> {
  if (model !== undefined) {
    const additions = await modelAdditions(model, paths);
    return (work) => withAdditions(additions, work);
  }
  const plugins = await RunPlugins.load(paths, undefined);
  return (work) => plugins.within(work);
}

/** With a target they are for `train`. Without one, no command could use them. */
function refuseTrainingKeys(source: ConfigSource, { target }: EtlConfig): void {
  const ofTasks = tasks.entries.flatMap(({ options }) => Object.keys(options.shape));
  const paths = [...TRAINING_KEYS, ...ofTasks.map((key) => [key])];
  const path = paths.find((key) => source.isWritten(key));
  if (target === undefined && path !== undefined) {
    const message = `${describePath(path)} has no effect, because it is for training and there is no target`;
    const hint = "Remove it, or add the target.";
    throw source.placed(new ConfigError({ code: "dead-key", path, message, hint }));
  }
}

function refuseChangedRecipe(source: ConfigSource, fitted: unknown, file: string): void {
  const written = Object.fromEntries(FITTED_KEYS.map((key) => [key, source.valueAt([key])]));
  const stored = (fitted as { fingerprint?: unknown } | null | undefined)?.fingerprint;
  if (fingerprintOf(written) !== (stored ?? fingerprintOf({}))) {
    throw new UserError({
      code: "stale-pipeline",
      at: { file },
      message: "its schema, transforms or normalizers are not those that it was fitted with",
      hint:
        fitted === undefined
          ? "Leave out the --set flags that change them."
          : "Undo the change, or delete the key `fitted` to fit again.",
    });
  }
}
