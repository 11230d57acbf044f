import { recordOptions } from "./documents/options.js";
import { defineReader } from "./reader.js";

export const jsonl = defineReader({
  name: "jsonl",
  description: "JSON Lines: one record on each line.",
  extensions: [".jsonl", ".ndjson"],
  options: recordOptions,

  async *read(input, options) {
    const { jsonLineRecords } = await import("./documents/json-records.js");
    const { tabulateFields } = await import("./documents/tabulate.js");
    yield* tabulateFields(input, jsonLineRecords(input, options), { ...options, canonical: true });
  },
});
