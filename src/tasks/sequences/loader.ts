import type { DataLog } from "../../data/log.js";
import {
  applySeriesSteps,
  hasLabelsPerStep,
  type Series,
  selectSeries,
} from "../../data/sequences/index.js";
import { wholeSeries } from "../../data/sequences/select.js";
import { rawColumn } from "../../data/table.js";
import type { NetworkInput } from "../../nn/blueprint.js";
import { UserError } from "../../support/errors.js";
import { itemAt, range } from "../../support/lists.js";
import { Exclusion } from "../kinds/exclusion.js";
import type { DataLoader, ExampleBatch, TargetRequest, TrainingData } from "../kinds/kind.js";
import type { Plan, PlanContext } from "../plan.js";
import { refuseIdleNormalizer, refuseTwoTestSets } from "../table/data.js";
import { resolveInputs } from "../table/resolved-config.js";
import { defaultNetwork } from "./default-network.js";
import { fitSequences } from "./fit.js";
import { type SeriesOptions, seriesOptions } from "./options.js";
import { SequencePipeline } from "./pipeline.js";
import { settleSeries } from "./settle.js";
import { fingerprintOf, readTestSeries, readTrainingSeries, withoutPaths } from "./source.js";
import { seriesCell } from "./source-cell.js";
import { type SeriesParts, splitSeries } from "./split.js";
import { ordered, seriesTable } from "./tables.js";

export const sequenceLoader: DataLoader<SeriesOptions> = {
  options: seriesOptions,
  targetNames: ({ target }) => [target ?? []].flat(),
  load,
};

async function load(
  options: SeriesOptions,
  asked: TargetRequest,
  context: PlanContext,
  log: DataLog,
): Promise<TrainingData> {
  refuseTwoTestSets(options.data);
  refuseIdleNormalizer(options, context);
  const { base } = context;
  const { targets } = asked;
  const fitted = base && (await SequencePipeline.load(base.pipeline, base.file));
  const reading = { targets, fitted: fitted?.stored.layout };
  const { series: all, layout } = await readTrainingSeries(options, reading, context, log);
  const perStep = hasLabelsPerStep(layout);
  const settled = await settleSeries(all, options, { ...asked, perStep }, log);
  const splitting = { options, targets, fitted: fitted?.stored.steps, context, log };
  const parts = splitSeries(settled.series, { ...splitting, settled: settled.settled });
  const { steps } = parts;

  const exclusion = new Exclusion(asked.excludes);
  const admitted = (part: Series): Series => {
    if (asked.excludes === undefined) {
      return part;
    }
    const labels = rawColumn(seriesTable(ordered(part, layout), targets), itemAt(targets, 0));
    const kept = range(labels.length).filter((row) => exclusion.admits(itemAt(labels, row).trim()));
    return selectSeries(part, kept);
  };
  const [training, watched] = [admitted(parts.train), admitted(parts.validation)];
  exclusion.refuseIfNoneLeft(training.keys.length);
  refuseEmpty(training.keys.length, all, log);
  const fitting = { ...settled, options, layout, steps };
  const pipeline = fitted ?? (await fitSequences(ordered(training, layout), fitting, log));

  const wanted = { target: true, later: fitted && {} };
  const train = await pipeline.encode(training, wanted, log);
  refuseEmpty(train.count, all, log);
  const validation = await pipeline.encode(watched, wanted, log);
  const testSeries = await readTestSeries(options, layout, context, log);
  const test = await (testSeries === undefined
    ? pipeline.encode(parts.test, wanted, log)
    : pipeline.encode(applySeriesSteps(testSeries, steps, log), { ...wanted, later: {} }, log));
  return {
    pipeline,
    train,
    validation,
    test,
    excluded: exclusion.counts,
    fingerprint: fingerprintOf(all),
    stages: pipeline.features.stages,
    targetReason: settled.targets.map(({ reason }) => reason).join(", "),
    isOnDisk: false,
    locate: (value) =>
      seriesCell(
        pipeline,
        value.split === "train" ? [training, train] : [watched, validation],
        value,
      ),
    networkInputs: networkInputs(pipeline, [train, validation, test]),
    defaultNetwork: () =>
      defaultNetwork(pipeline.inputs, { steps: training.times.length, perStep }),
    resolveConfig(taskOptions): ReturnType<TrainingData["resolveConfig"]> {
      const settledKeys = (base?.config.data as Partial<SeriesOptions["data"]>)?.sequence;
      return resolveConfig(options, { split: parts.split, settledKeys }, taskOptions);
    },
  };
}

function refuseEmpty(count: number, { steps }: Series, log: DataLog): void {
  if (count === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: steps.file },
      message: "no series is left to train on",
      hint: log.explainFirstRejected() ?? "Check data.sequence.steps against the series' lengths.",
    });
  }
}

function networkInputs(
  { inputs }: SequencePipeline,
  splits: readonly ExampleBatch[],
): TrainingData["networkInputs"] {
  const pieces = splits.flatMap(({ offsets }) => (offsets ? wholeSeries({ offsets }) : []));
  const [length, another] = new Set(pieces.map(({ start, end }) => end - start));
  const sequence = another === undefined ? { equalLength: length } : {};
  const entries = inputs.map(({ name, features, categories, isStatic }): [string, NetworkInput] => [
    name,
    { shape: [features.length], categories, ...(!isStatic && { sequence }) },
  ]);
  return Object.fromEntries(entries);
}

interface Resolved extends Pick<SeriesParts, "split"> {
  /** `data.sequence` of the model to go on from. */
  readonly settledKeys: SeriesOptions["data"]["sequence"] | undefined;
}

function resolveConfig(
  options: SeriesOptions,
  { split, settledKeys }: Resolved,
  taskOptions: Plan["config"],
): Pick<Plan, "config" | "storedConfig"> {
  const { schema, target, transforms, normalizers } = options;
  const { rejects, ...data } = options.data;
  const { format, sequence } = data;
  const reading = { split, onBadRow: rejects === undefined ? data.onBadRow : "skip" };
  const modelling = {
    ...(schema && { schema }),
    target,
    ...taskOptions,
    ...(transforms && { transforms }),
    ...resolveInputs(options),
    ...(normalizers && { normalizers }),
  };
  const stored = { ...(format && { format }), sequence: settledKeys ?? withoutPaths(sequence) };
  return {
    config: { data: { ...data, ...reading }, ...modelling },
    storedConfig: { data: { ...stored, ...reading }, ...modelling },
  };
}
