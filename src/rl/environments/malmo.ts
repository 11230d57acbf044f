import type { Warning } from "../../support/errors.js";
import type { Environment, EnvironmentDefinition } from "./environment.js";
import { openWorld } from "./grid/open.js";
import { readSource, type Source } from "./grid/source.js";
import { type MalmoOptions, malmoOptions } from "./malmo/options.js";

async function openMission(
  source: Source,
  options: MalmoOptions,
): Promise<{ readonly environment: Environment; readonly warnings: readonly Warning[] }> {
  const { readMission } = await import("./malmo/mission.js");
  const { world, size, warnings } = readMission(source, options);
  const { observations = size === undefined ? "state" : "pixels", cellSize } = options;
  return { environment: openWorld(world, { observations, cellSize, size }), warnings };
}

export const malmo: EnvironmentDefinition<MalmoOptions> = {
  name: "malmo",
  description:
    "A [Malmo mission](../grid-worlds.md#malmo-missions) as a grid world, not Minecraft.",
  options: malmoOptions,

  /** Warns here, since a run inlines its mission once and opens it many times. */
  async inline(options, context): Promise<MalmoOptions> {
    const { file: _file, ...others } = options;
    const source = await readSource("mission", options.mission, context);
    const { warnings } = await openMission(source, options);
    for (const warning of warnings) {
      context.onWarning?.(warning);
    }
    return { ...others, mission: source.text };
  },

  async open(options, context): Promise<Environment> {
    const source = await readSource("mission", options.mission, context);
    return (await openMission(source, options)).environment;
  },
};
