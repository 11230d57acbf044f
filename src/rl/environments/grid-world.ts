import * as z from "zod";
import type { Environment, EnvironmentDefinition } from "./environment.js";
import { cellSizeOption, observationKind, openWorld } from "./grid/open.js";
import { readSource, type Source } from "./grid/source.js";
import { parseMap, SYMBOL, tileOptions } from "./grid/text-map.js";
import type { Move } from "./grid/world.js";

const MOVES = ["up", "right", "down", "left"].map(
  (name, direction): Move => ({ name, kind: "compass", direction }),
);

const options = z
  .strictObject({
    map: z.string().optional().describe("The map: a line for each row, a character for each cell."),
    file: z.string().min(1).optional().describe("A text file that holds the map."),
    legend: z
      .record(z.string().regex(SYMBOL, "expected one visible character"), tileOptions)
      .optional()
      .describe("What other characters mean, and changes to `.`, `#`, `S`, `G` and `L`."),
    stepReward: z.number().default(-1).describe("Paid for every step."),
    timeLimit: z.int().min(1).default(200).describe("An episode is cut after this many steps."),
    observations: observationKind
      .default("state")
      .describe("The agent's place as numbers, or a picture of the map."),
    cellSize: cellSizeOption.describe("The side of a cell in pixels. Defaults to 4."),
  })
  .refine(({ map, file }) => (map === undefined) !== (file === undefined), {
    error: "gridWorld needs either `map` or `file`",
  });

type Options = z.output<typeof options>;

function openMap(source: Source, given: Options): Environment {
  const { legend = {}, stepReward, timeLimit } = given;
  const limit = { steps: timeLimit, reward: 0 };
  const layout = parseMap(source, legend);
  return openWorld({ ...layout, facing: 0, moves: MOVES, stepReward, limit }, given);
}

export const gridWorld: EnvironmentDefinition<Options> = {
  name: "gridWorld",
  description: "A walk on a [text map](../grid-worlds.md) of walls, goals and hazards.",
  options,

  async inline(given, context): Promise<Options> {
    const { file: _file, ...others } = given;
    const source = await readSource("map", given.map, context);
    // Faults are found now, while they can still be placed in the file.
    openMap(source, given);
    return { ...others, map: source.text };
  },

  async open(given, context): Promise<Environment> {
    return openMap(await readSource("map", given.map, context), given);
  },
};
