import { DataLog } from "../../data/log.js";
import { meterFor } from "../../data/progress.js";
import { withRejects } from "../../data/rejects.js";
import { sum } from "../../metrics/arithmetic.js";
import { ConfigError } from "../../support/errors.js";
import type { TrainingOptions } from "../../training/options.js";
import type { PlanContext, RowCounts } from "../plan.js";
import { followRecipe, resolveTraining } from "./defaults.js";
import type { DataLoader, TargetRequest, TrainingData } from "./kind.js";
import type { SharedOptions } from "./options.js";

export interface PlannedData<Data> {
  readonly data: Data;
  readonly log: DataLog;
  readonly rows: RowCounts;
  /** With the defaults that follow from the number of rows. */
  readonly training: TrainingOptions;
}

/** The start of any task's plan: loads the data, and accounts for every row. */
export async function planData<Options extends SharedOptions, Data extends TrainingData>(
  loader: { load(...request: Parameters<DataLoader<Options>["load"]>): Promise<Data> },
  options: Options,
  asked: TargetRequest,
  context: PlanContext,
): Promise<PlannedData<Data>> {
  if (options.network && !options.network.base && !context.isWritten(["network", "layers"])) {
    throw new ConfigError({
      code: "missing-key",
      path: ["network"],
      message: "network needs `layers` or `base`",
      hint: "Add one, or remove `network` for the default layers.",
    });
  }
  const rejectsPath = options.data.rejects && context.filePath(["data", "rejects"]);
  const { data, log } = await withRejects(rejectsPath, async (rejects) => {
    const log = new DataLog({
      onBadRow: options.data.onBadRow,
      howToSkip: "pass --set data.onBadRow=skip",
      rejects,
      meter: meterFor(context),
    });
    return { log, data: await loader.load(options, asked, context, log) };
  });
  const rows = countRows(data, log.rejected);
  const examples = { train: data.train.count, validation: data.validation.count };
  const training = data.recipe
    ? followRecipe(data.recipe, options.training, examples, context)
    : resolveTraining(options.training, examples, context);
  if (training.earlyStopping !== undefined && rows.validation === 0) {
    throw new ConfigError({
      code: "dead-key",
      path: ["training", "earlyStopping"],
      message: "training.earlyStopping has no effect, because there are no validation rows",
      hint: "Remove it, or raise data.split.validation.",
    });
  }
  return { data, log, rows, training };
}

function countRows(data: TrainingData, rejected: number): RowCounts {
  const { changes } = data;
  const used = data.sourceRows ?? {
    train: data.train.count,
    validation: data.validation.count,
    test: data.test.count,
  };
  const { added = 0, dropped = 0, merged = 0 } = changes ?? {};
  const excluded = sum([...(data.excluded?.values() ?? [])]);
  const read = rejected + excluded + sum(Object.values(used)) + dropped + merged - added;
  return {
    read,
    rejected,
    ...used,
    ...(excluded > 0 && { excluded }),
    ...(changes && { prepared: changes }),
  };
}
