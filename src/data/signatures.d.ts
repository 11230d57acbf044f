// The data folder's public functions, by the file that holds each. Import from those files.
// RawTable, selectRows, rawColumn: table.ts. DataLog: log.ts. Files: ../support/files.ts.

// readers/index.ts
//   formatOption                 zod for `data.format`: "csv" | { csv: { separator, encoding, header, columns } }
//   interface TableSource { path: string /* or "-" */; format?: Choice; stdin?: Readable; signal?: AbortSignal;
//                           onBytes?: (chunk: Uint8Array) => void /* for a fingerprint */ }
//   openTable(source, log: DataLog): Promise<{ file; names; batches: AsyncIterable<RawTable>; close(): void }>
//   readTable(source, log: DataLog): Promise<RawTable>        refuses a file without rows
// schema/field.ts
//   schemaOptions (zod for `schema`), type SchemaOptions, type Field { name; type; … }, type Schema = readonly Field[]
// training-rows.ts
//   prepareRows(table: RawTable, { schema?: SchemaOptions, target: string, kind?: "classes" | "values",
//                                  transforms?: readonly Choice[] }, log): PreparedRows
//   interface PreparedRows { rows: RawTable /* valid, with a target */; schema: Schema;
//     target: { name: string; kind: "classes" | "values"; reason: string }; strata: Int32Array | undefined }
//   ConfigError paths start at "schema", "target", "task" or "transforms".
// split.ts
//   splitRows({ rowCount, test, validation /* shares of all rows */, seed, strata?, permutation })
//     : { train: Int32Array; validation: Int32Array; test: Int32Array }     then selectRows(rows, train)
// transforms/index.ts   transforms: Registry   (z.array(transforms.choice()))
// normalizers/index.ts  normalizers: Registry  (normalizers.choice(); the default is "standardize")
// fit.ts
//   fitPipeline(trainRows: RawTable, { schema, target: { name, kind }, transforms?, normalizer? }, log): Pipeline
// pipeline.ts (light: for predict)
//   Pipeline.load(json: unknown, file?: string): Pipeline;  pipeline.toJSON()
//   pipeline.features: readonly string[];  pipeline.columns: { name, type, role }[]
//   pipeline.target: { name; kind; classes: readonly string[] | null; decode(outputs: Float32Array): Float64Array }
//   pipeline.requireColumns({ file, names }, { target?: boolean }): void
//   pipeline.encode(batch, log): { rows: RawTable /* those not rejected */; features: Float32Array }
//   pipeline.encodeLabelled(batch, log): the same and { targets: Int32Array | Float32Array /* for the network */;
//                                                       truth: Float64Array /* class index, or the value in its own units */ }
// writers/index.ts
//   openWriter({ format: "csv" | "jsonl", names, verbatim?, output: { write(text): Promise<void> } }, log)
//     : Promise<{ write(columns: readonly (readonly string[] | Float32Array | Float64Array)[]): Promise<void> }>
export {};
