import { Predictor } from "../../compiler/predictor.js";
import type { Intake } from "../../data/intake.js";
import type { DataLog } from "../../data/log.js";
import { fixedCount } from "../../graph/shape.js";
import { RETURN_METRICS } from "../../metrics/returns.js";
import { damagedModel } from "../../model/damage.js";
import type { SavedModel } from "../../model/zip.js";
import { GreedyPolicy } from "../../rl/greedy-policy.js";
import { OBSERVATION } from "../../rl/policy-ports.js";
import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { ExampleStream } from "../kinds/kind.js";
import { answer, blaming } from "../kinds/running.js";
import type { DataSource, Model, Predictions } from "../model.js";
import type { EngineSettings } from "../task.js";
import { type ActionColumns, actionColumns } from "./action-columns.js";
import { readObservationArrays } from "./observation-arrays.js";
import { ObservationEncoder } from "./observation-encoder.js";
import { readObservationRows } from "./observation-rows.js";
import { observationColumns, policyOutline } from "./outline.js";
import { playAndScore } from "./playing.js";
import { readPolicy, type StoredPolicy } from "./stored.js";

const MOST_ROWS = 256;
const VALUES_PER_BATCH = 2 ** 20;
const ARRAY_FILE = /\.np[yz]$/i;

export async function openPolicy(saved: SavedModel, { threads }: EngineSettings): Promise<Model> {
  const { graph, weights, file } = saved;
  const stored = readPolicy(saved);
  const { observations } = stored.spaces;
  const batchSize = Math.min(
    MOST_ROWS,
    Math.ceil(VALUES_PER_BATCH / fixedCount(observations.shape)),
  );
  const predictor = blaming(file, () => new Predictor(graph, weights, { threads, batchSize }));
  const actions = actionColumns(stored);
  const encoder = encoderOf(stored, file);
  refuseOtherGraph(predictor, encoder, actions, file);
  const columns = observationColumns(observations);

  async function* actionsFor(examples: ExampleStream, log: DataLog): Predictions["batches"] {
    for await (const batch of examples.batches) {
      const { answered, outputs } = answer(predictor, batch, [actions.output], log);
      const chosen = actions.of(itemAt(outputs, 0));
      yield { rows: answered.count, columns: [...answered.columns, ...chosen] };
    }
  }

  return {
    outline: policyOutline(stored.spaces),
    intake: intakeOf(columns),
    batchSize,
    metricNames: RETURN_METRICS,
    environment: stored.environment,

    async predict(source, keep, log): Promise<Predictions> {
      const isTable = columns !== undefined && !ARRAY_FILE.test(source.path);
      if (!isTable) {
        refuseTableFlags(source, keep);
      }
      const examples = isTable
        ? await readObservationRows(source, { columns, dtype: observations.dtype, keep }, log)
        : await readObservationArrays(source, encoder, log);
      return {
        leading: isTable ? [] : ["index"],
        names: actions.names,
        textOutputs: actions.textOutputs,
        batches: actionsFor(examples, log),
        close: examples.close,
      };
    },

    evaluate({ episodes, signal }, log, { onFrame } = {}): ReturnType<Model["evaluate"]> {
      if (episodes === undefined) {
        throw new RangeError("a policy is scored on episodes");
      }
      const policy = new GreedyPolicy(graph, weights, { threads });
      return playAndScore(policy, stored, { ...episodes, signal, onFrame }, log);
    },
  };
}

function intakeOf(columns: readonly string[] | undefined): Intake {
  const flat = columns?.map((name) => ({ name, type: "double", example: 0 }) as const);
  return { columns: flat ?? [{ name: OBSERVATION, type: "array" }], rowsAreSteps: false };
}

function encoderOf(stored: StoredPolicy, file: string): ObservationEncoder {
  try {
    return new ObservationEncoder(stored);
  } catch (error) {
    throw error instanceof UserError
      ? damagedModel(file, "its pixel steps do not fit its frames", error)
      : error;
  }
}

function refuseOtherGraph(
  { inputs, outputs }: Predictor,
  { seen, size }: ObservationEncoder,
  { output, width }: ActionColumns,
  file: string,
): void {
  const input = inputs[OBSERVATION];
  const takes = input?.dtype === seen.dtype && input.shape.join() === seen.shape.join();
  const gives = outputs[output]?.shape.join() === `${width}`;
  if (!takes || !gives || Object.keys(inputs).length > 1 || size !== fixedCount(seen.shape)) {
    throw damagedModel(file, "its graph does not fit its observations and actions");
  }
}

function refuseTableFlags({ reading }: DataSource, keep: readonly string[]): void {
  if (keep.length > 0 || reading?.data !== undefined || reading?.schema !== undefined) {
    throw new UserError({
      code: "bad-usage",
      message: `${keep.length > 0 ? "--keep" : "--set"} has no effect on an array, which has no columns`,
      hint: "Leave it out. The column `index` tells which example a row answers.",
    });
  }
}
