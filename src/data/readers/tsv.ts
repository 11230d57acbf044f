import { csv, csvOptions } from "./csv.js";
import { defineReader } from "./reader.js";

export const tsv = defineReader({
  name: "tsv",
  description: "Text with one row on each line and a tab between cells.",
  extensions: [".tsv", ".tab"],
  options: csvOptions.omit({ separator: true }),
  read: (input, options) => csv.read(input, { ...options, separator: "\t" }),
});
