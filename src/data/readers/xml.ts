import { documentOptions } from "./documents/options.js";
import { defineReader } from "./reader.js";

export const xml = defineReader({
  name: "xml",
  description: "XML with one element for each record.",
  extensions: [".xml"],
  options: documentOptions,

  async *read(input, options) {
    const { xmlRecords } = await import("./documents/xml-records.js");
    const { tabulateFields } = await import("./documents/tabulate.js");
    yield* tabulateFields(input, xmlRecords(input, options), { ...options, canonical: false });
  },
});
