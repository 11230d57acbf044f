import { documentOptions } from "./documents/options.js";
import { defineReader } from "./reader.js";

export const json = defineReader({
  name: "json",
  description: "A JSON document with a list of records in it.",
  extensions: [".json"],
  options: documentOptions,

  async *read(input, options) {
    const { jsonRecords } = await import("./documents/json-records.js");
    const { tabulateFields } = await import("./documents/tabulate.js");
    yield* tabulateFields(input, jsonRecords(input, options), { ...options, canonical: true });
  },
});
