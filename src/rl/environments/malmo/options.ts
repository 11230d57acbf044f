import * as z from "zod";
import { cellSizeOption, observationKind } from "../grid/open.js";
import { LONGEST_WORLD_SIDE } from "../grid/world.js";

export const COMPASS_VERBS = ["movenorth", "moveeast", "movesouth", "movewest"] as const;
export const VERBS = [...COMPASS_VERBS, "move", "strafe", "turn"] as const;

export type Verb = (typeof VERBS)[number];

export const malmoOptions = z
  .strictObject({
    file: z.string().min(1).optional().describe("A mission's XML file."),
    mission: z.string().optional().describe("The XML itself, in place of `file`."),
    commands: z
      .array(z.enum(VERBS))
      .min(1)
      .optional()
      .describe("The commands that become actions. Defaults to the allow-list, or compass moves."),
    msPerStep: z
      .number()
      .positive()
      .default(100)
      .describe("The mission's milliseconds that one step takes."),
    radius: z
      .int()
      .min(1)
      .max(LONGEST_WORLD_SIDE / 2 - 1)
      .optional()
      .describe("Fences the agent in, this many blocks from its start."),
    observations: observationKind
      .optional()
      .describe("Defaults to `pixels` if the mission has a VideoProducer, and else to `state`."),
    cellSize: cellSizeOption.describe(
      "The side of a block in pixels. Defaults to what fills the VideoProducer's frame, or 4.",
    ),
  })
  .refine(({ mission, file }) => (mission === undefined) !== (file === undefined), {
    error: "malmo needs either `file` or `mission`",
  });

export type MalmoOptions = z.output<typeof malmoOptions>;
