import { documentOptions } from "./documents/options.js";
import { defineReader } from "./reader.js";

export const yaml = defineReader({
  name: "yaml",
  description: "A YAML list of records, or one record in each document.",
  extensions: [".yaml", ".yml"],
  options: documentOptions,

  async *read(input, options) {
    const { yamlRecords } = await import("./documents/yaml-records.js");
    const { tabulateFields } = await import("./documents/tabulate.js");
    yield* tabulateFields(input, yamlRecords(input, options), { ...options, canonical: false });
  },
});
