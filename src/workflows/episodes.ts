// The episodes that `evaluate` scores a policy on.

import * as z from "zod";
import { ConfigSource } from "../config/source.js";
import { YamlText } from "../config/yaml-text.js";
import { damagedModel, parseStored } from "../model/damage.js";
import { environments } from "../rl/environments/index.js";
import { escapeControls, quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import type { EpisodeSource } from "../tasks/reinforcement/episodes.js";
import type { EvaluateRequest } from "./types.js";

const DEFAULT_EPISODES = 100;
const CONFIG_FILE = /\.(ya?ml|json)$/i;
const INLINE = /^\s*\{|:\s/;

type Opener = Pick<EpisodeSource, "name" | "open">;

/** `trainedIn` is the environment that the model zip holds. */
export async function episodesOf(
  request: EvaluateRequest,
  trainedIn: Choice,
): Promise<EpisodeSource> {
  refuseFlagsForData(request);
  const { episodes: count = DEFAULT_EPISODES, seed = 1, environment } = request;
  if (!Number.isSafeInteger(count) || count < 1) {
    const message = `--episodes cannot be ${count}`;
    throw new UserError({ code: "bad-usage", message, hint: "Give a whole number from 1." });
  }
  const opener =
    environment === undefined
      ? storedEnvironment(trainedIn, request)
      : await givenEnvironment(environment, request);
  return { ...opener, count, seed };
}

function refuseFlagsForData(request: EvaluateRequest): void {
  const given = {
    DATA: request.data,
    "--slice": request.slice?.[0],
    "--group": request.group,
    "--rejects": request.rejects,
    "--set": request.set?.[0],
    "--on-bad-row": request.onBadRow === "skip" ? true : undefined,
  };
  const [idle] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  if (idle !== undefined) {
    throw new UserError({
      code: "bad-usage",
      at: { file: request.model },
      message: `${idle} has no effect on a policy, which is scored by playing episodes`,
      hint: "Leave it out. For the actions that it takes on given observations, use `lathe predict`.",
    });
  }
}

function storedEnvironment(choice: Choice, { model: file, signal }: EvaluateRequest): Opener {
  const [name = ""] = Object.keys(choice);
  const entry = environments.find(name);
  if (entry === undefined || entry.runsCode) {
    const reason = entry
      ? "runs code, and a model zip never starts any"
      : "this Lathe does not have";
    throw new UserError({
      code: "needs-environment",
      at: { file },
      message: `the policy was trained in the environment ${quote(name)}, which ${reason}`,
      hint: "Say where it is to play, with --environment CONFIG.yaml or --environment '{NAME: {OPTIONS}}'.",
    });
  }
  const options = parseStored(entry.options, choice[name], { file, entry: "pipeline.json" });
  const filePath = (): never => {
    throw damagedModel(file, "its environment names a file outside the zip");
  };
  return { name, open: () => entry.open(options, { filePath, signal }) };
}

async function givenEnvironment(written: string, { signal }: EvaluateRequest): Promise<Opener> {
  const source = await configOf(written);
  const { environment } = source.parse(z.looseObject({ environment: environments.choice() }));
  const [name, options] = itemAt(Object.entries(environment), 0);
  const filePath = (option: string): string => source.filePath(["environment", name, option]);
  return {
    name,
    async open(): ReturnType<Opener["open"]> {
      try {
        return await environments.get(name).open(options, { filePath, signal });
      } catch (error) {
        throw source.placed(error);
      }
    },
  };
}

async function configOf(written: string): Promise<ConfigSource> {
  if (CONFIG_FILE.test(written) && !INLINE.test(written)) {
    return ConfigSource.fromFile(written, []);
  }
  const at = { file: escapeControls(`--environment ${written}`) };
  const text = new YamlText(written, () => at);
  return ConfigSource.fromFlags([{ at, path: ["environment"], value: text.value ?? "", text }]);
}
