import * as z from "zod";

export const presetOption = z
  .enum(["fast", "standard", "best"])
  .optional()
  .describe("How much work the default network and its training may take. Defaults to standard.");

export type Preset = NonNullable<z.output<typeof presetOption>>;
