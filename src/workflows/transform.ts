import type { Readable } from "node:stream";
import { isConfigFile } from "../config/request.js";
import { Etl } from "../data/etl/etl.js";
import { DataLog } from "../data/log.js";
import { meterFor, type ReadListeners } from "../data/progress.js";
import { withRejects } from "../data/rejects.js";
import { type EtlHost, hostLocally } from "../experiment/etl-host.js";
import { type EtlJob, type EtlRequest, readEtlJob } from "../experiment/etl-job.js";
import { loadFittedEtl, printJob } from "../experiment/etl-state.js";
import { previewerFor } from "../experiment/preview.js";
import type { OnSpark } from "../spark/request.js";
import { UserError, type Warning } from "../support/errors.js";
import { checkWritable, writeFileAtomically } from "../support/files.js";
import { resolveMemoryLimit } from "../support/memory-limit.js";
import { withOutputLock } from "../support/output-lock.js";
import { isUri } from "../support/uri.js";
import { refuseSharedOutputs, refuseToReplaceInputs } from "./output-guard.js";
import { formatFor, type RowsOutput, writeRows } from "./transform-output.js";
import { writePreview } from "./transform-preview.js";

export interface TransformRequest extends EtlRequest, RowsOutput, ReadListeners, OnSpark {
  /** Defaults to the config's `data.onBadRow`. */
  readonly onBadRow?: "fail" | "skip";
  /** A CSV file for the bad rows, which are then skipped. */
  readonly rejects?: string;
  /** Bytes, or a size such as `500MB`. Rows beyond it wait on disk. */
  readonly memoryLimit?: number | string;
  /** Where to save the pipeline: a .yaml, .yml or .json file. */
  readonly savePipeline?: string;
  /** Saves the pipeline without what it has learnt. */
  readonly unfitted?: boolean;
  readonly stdin?: Readable;
  /** Receives each skipped row as it is met. Without it, they are listed in `warnings`. */
  readonly onSkippedRow?: (warning: Warning) => void;
}

export interface TransformResult {
  /** Null when the rows went to `stdout`. */
  readonly out: string | null;
  readonly format: NonNullable<RowsOutput["format"]> | "png";
  /** The saved pipeline. */
  readonly pipeline: string | null;
  /** read + added = written + rejected + dropped + merged */
  readonly rows: {
    readonly read: number;
    readonly added: number;
    readonly written: number;
    readonly rejected: number;
    readonly dropped: number;
    readonly merged: number;
  };
  /** The names of the output's columns. */
  readonly columns: readonly string[];
  readonly warnings: readonly Warning[];
}

/** Runs the source, the schema, the steps across rows and the transforms, and writes the rows. */
export function transform(request: TransformRequest): Promise<TransformResult> {
  return withOutputLock("transform", request.out, () => transformToOutput(request));
}

async function transformToOutput(request: TransformRequest): Promise<TransformResult> {
  const previewer = await previewerFor(request);
  if (previewer !== undefined) {
    refuseOnSpark(request, "a preview of images");
    return writePreview(previewer, request);
  }
  const { spark, stdin, signal, onSkippedRow, memoryLimit: limit } = request;
  const memoryLimit = limit === undefined ? undefined : resolveMemoryLimit(limit);
  const job = await readEtlJob(request);
  refuseIdleSaving(request, job);
  if (job.config.data.sequence !== undefined) {
    refuseOnSpark(request, "data.sequence");
  }
  const onBadRow = request.onBadRow ?? job.config.data.onBadRow;
  const ofConfig = job.config.data.rejects && job.source.filePath(["data", "rejects"]);
  const rejectsPath = request.rejects ?? ofConfig;

  return job.within(() =>
    withRejects(rejectsPath, async (rejects) => {
      const log = new DataLog({ onBadRow, onSkippedRow, rejects, meter: meterFor(request) });
      const fitted = await loadFittedEtl(job);
      const settings = { fitted, stdin, signal, memoryLimit };
      const guard = (files: readonly string[]): Promise<void> =>
        guardOutputs({ ...request, rejects: rejectsPath }, [job.file, ...job.files, ...files]);
      const runOn = async (host: EtlHost): Promise<TransformResult> => {
        try {
          await guard(host.files);
          const etl = fitted ?? (await fitOnHost(job, host, request, log));
          return await finish(job, host, etl, request, log);
        } finally {
          host.close();
        }
      };
      if (spark === undefined) {
        return runOn(await hostLocally(job, settings, log));
      }
      // An output that cannot be written should not cost the start of a cluster.
      await guard([]);
      const { withCluster } = await import("../spark/with-cluster.js");
      const { hostOnCluster } = await import("../spark/etl/host.js");
      return withCluster({ spark, signal }, async (cluster) =>
        runOn(await hostOnCluster(cluster, job, settings, log)),
      );
    }),
  );
}

function refuseOnSpark({ spark }: TransformRequest, what: string): void {
  if (spark !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: `transform --spark does not work with ${what}`,
      hint: "Leave out --spark.",
    });
  }
}

function needsAllTypes(request: TransformRequest): boolean {
  const savesFitted = request.savePipeline !== undefined && request.unfitted !== true;
  return formatFor(request) !== "csv" || savesFitted;
}

async function fitOnHost(
  { config }: EtlJob,
  host: EtlHost,
  request: TransformRequest,
  log: DataLog,
): Promise<Etl> {
  const settings = { typesAll: needsAllTypes(request), skipsBadRows: log.skipsBadRows };
  const { stored, hasLearnt } = await host.fit(settings);
  if (hasLearnt && config.target !== undefined) {
    const cure = "; for the values that a network sees, transform with its model zip";
    log.warn({
      code: "fitted-on-all-rows",
      message: `the steps have learnt from every row, where train would use the training split alone${config.data.sequence ? "" : cure}`,
    });
  }
  return Etl.load(stored);
}

async function finish(
  job: EtlJob,
  host: EtlHost,
  etl: Etl,
  request: TransformRequest,
  log: DataLog,
): Promise<TransformResult> {
  const { out = "-", savePipeline, unfitted } = request;
  const format = formatFor(request);
  const run = etl.start(host.header, { isTyped: format !== "csv" }, log);
  const written = await writeRows(run, (layout) => host.output(etl, run, layout), request, log);
  if (savePipeline !== undefined) {
    const state = unfitted === true ? undefined : etl.stored;
    await writeFileAtomically(savePipeline, printJob(job, host, savePipeline, state));
  }
  const { added, dropped, merged, rejectedInJoined } = host.changes;
  const rejected = log.rejected - rejectedInJoined;
  const read = written + rejected + dropped + merged - added;
  return {
    out: out === "-" ? null : out,
    format,
    pipeline: savePipeline ?? null,
    rows: { read, added, written, rejected, dropped, merged },
    columns: run.fields.map(({ name }) => name),
    warnings: log.warnings(),
  };
}

async function guardOutputs(request: TransformRequest, inputs: readonly string[]): Promise<void> {
  const { out, rejects, savePipeline } = request;
  const given = { "--out": out, "--rejects": rejects, "--save-pipeline": savePipeline };
  refuseSharedOutputs(given);
  for (const [flag, path] of Object.entries(given)) {
    if (path !== undefined && isUri(path)) {
      refuseOnSpark(request, `a URI as ${flag}`);
    }
    if (path !== undefined && path !== "-") {
      await refuseToReplaceInputs(path, inputs, flag);
      await checkWritable(path);
    }
  }
}

function refuseIdleSaving(
  { savePipeline, unfitted }: TransformRequest,
  { model, config }: EtlJob,
): void {
  const refuse = (message: string, hint: string): never => {
    throw new UserError({ code: "bad-usage", message, hint });
  };
  if (savePipeline === undefined && unfitted === true) {
    refuse("--unfitted has no effect, because nothing is saved", "Add --save-pipeline FILE.");
  }
  if (savePipeline !== undefined && !isConfigFile(savePipeline)) {
    refuse("a pipeline is saved as YAML or JSON", "End --save-pipeline in .yaml, .yml or .json.");
  }
  if (savePipeline !== undefined && config.data.sequence !== undefined) {
    refuse("a saved pipeline cannot hold data.sequence", "Keep the config, or train a model.");
  }
  if (savePipeline !== undefined && model !== undefined) {
    refuse("a model holds its pipeline already", "Use the zip wherever a pipeline is wanted.");
  }
}
