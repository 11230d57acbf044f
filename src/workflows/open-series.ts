import { UserError } from "../support/errors.js";
import { openModel } from "../tasks/index.js";
import type { LiveSeries } from "../tasks/sequences/live-types.js";

export interface OpenSeriesRequest {
  /** A model zip that classifies or regresses on sequences. */
  readonly model: string;
  readonly threads?: number;
  /** The files of the model's plugins. */
  readonly plugin?: readonly string[];
}

/** Opens a model for one series, whose rows it then takes as they come. */
export async function openSeries(request: OpenSeriesRequest): Promise<LiveSeries> {
  const { model: file, threads, plugin: plugins = [] } = request;
  const { model } = await openModel(file, { threads, plugins });
  const series = await model.openSeries?.();
  if (series === undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file },
      message: "only a model that predicts labels for sequences can run step by step",
      hint: "Use predict for this model.",
    });
  }
  return series;
}
