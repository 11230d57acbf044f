import * as z from "zod";

export const columnList = z
  .array(z.string())
  .min(1)
  .refine((names) => new Set(names).size === names.length, "a column is listed twice");
