import { recordOptions } from "./documents/options.js";
import { defineReader } from "./reader.js";

export const parquet = defineReader({
  name: "parquet",
  description: "Apache Parquet, read one row group at a time.",
  extensions: [".parquet", ".pq"],
  options: recordOptions.pick({ fields: true }),

  async *read(input, options) {
    const { readParquet } = await import("./parquet/row-groups.js");
    yield* readParquet(input, options.fields);
  },
});
