import * as z from "zod";
import { defineNormalizer } from "./normalizer.js";

export const none = defineNormalizer({
  name: "none",
  description: "Leaves the features as they are.",
  options: z.strictObject({}),
  state: z.null(),

  fit: () => null,
  apply: (value) => value,
  revert: (scaled) => scaled,
});
