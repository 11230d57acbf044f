// The environment of a config, as the agent sees it.

import type { OpenEnvironment, Spaces } from "../../rl/environments/environment.js";
import { environments } from "../../rl/environments/index.js";
import { withPixels } from "../../rl/pixels/index.js";
import type { Warning } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import type { PlanContext } from "../plan.js";
import type { ReinforcementOptions } from "./options.js";

export interface World {
  readonly name: string;
  readonly spaces: Spaces;
  /** That of the environment's own observations, before the pixel steps. */
  readonly frameShape: readonly number[];
  /** As the zip holds it: with its files inlined, and without the options of one that runs code. */
  readonly stored: Choice;
  /** What the environment passed over in its files. */
  readonly warnings: readonly Warning[];
  opener(signal: AbortSignal | undefined): OpenEnvironment;
}

/** Opens the environment once, to learn its spaces. */
export async function surveyWorld(
  { environment, pixels }: ReinforcementOptions,
  context: PlanContext,
): Promise<World> {
  const { entry, options: written } = environments.resolve(environment);
  const { name } = entry;
  const filePath = (option: string): string => context.filePath(["environment", name, option]);
  const warnings: Warning[] = [];
  const onWarning = (warning: Warning): number => warnings.push(warning);
  const inlining = { filePath, signal: context.signal, onWarning };
  const options = (await entry.inline?.(written, inlining)) ?? written;
  let frameShape: readonly number[] = [];
  const opener: World["opener"] = (signal) => async () => {
    const inner = await entry.open(options, { filePath, signal });
    frameShape = inner.observations.shape;
    try {
      return withPixels(inner, pixels);
    } catch (error) {
      await inner.close();
      throw error;
    }
  };
  const sample = await opener(context.signal)();
  const spaces = { observations: sample.observations, actions: sample.actions };
  await sample.close();
  return {
    name,
    spaces,
    frameShape,
    warnings,
    stored: { [name]: entry.runsCode ? {} : options },
    opener,
  };
}
