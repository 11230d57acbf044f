import { UserError } from "../support/errors.js";
import type { DataSource, Model } from "../tasks/model.js";
import { readingOptionsOf } from "./reading-options.js";
import type { EvaluateRequest } from "./types.js";

/** What a model is scored on: data, or episodes in an environment. The other's flags are refused. */
export async function evaluationSource(
  request: EvaluateRequest,
  model: Model,
): Promise<DataSource> {
  const { data, stdin, signal } = request;
  if (model.environment !== undefined) {
    const { episodesOf } = await import("./episodes.js");
    const episodes = await episodesOf(request, model.environment);
    return { path: episodes.name, episodes, signal };
  }
  const given = {
    "--episodes": request.episodes,
    "--environment": request.environment,
    "--render": request.onFrame,
  };
  const [idle] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  if (idle !== undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: request.model },
      message: `${idle} is for a policy, and this model is scored on data`,
      hint: "Leave it out.",
    });
  }
  if (data === undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: request.model },
      message: "this model is scored on data, and DATA is missing",
      hint: "Name a file whose rows hold the target, or - for standard input.",
    });
  }
  return { path: data, reading: await readingOptionsOf(request.set), stdin, signal };
}
