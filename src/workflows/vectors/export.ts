import type { Writable } from "node:stream";
import {
  formatOfName,
  VECTOR_FORMATS,
  type VectorFormat,
  writeVectors,
} from "../../nlp/vector-files/write.js";
import { quote, UserError, type Warning } from "../../support/errors.js";
import { openOutput } from "../../support/files.js";
import { suggestName } from "../../support/suggest.js";
import { refuseToReplaceFiles } from "../output-guard.js";
import { openSource, type VectorsRequest } from "./source.js";

export interface ExportVectorsRequest extends VectorsRequest {
  /** A file, gzipped if its name ends in `.gz`. Without one, the vectors go to `stdout`. */
  readonly out?: string | undefined;
  /** `text`, `binary`, `glove` or `fasttext`. By default it follows the file's name. */
  readonly format?: string | undefined;
  readonly stdout?: Writable | undefined;
}

export interface ExportVectorsResult {
  readonly out: string | null;
  readonly format: VectorFormat;
  readonly words: number;
  readonly size: number;
  readonly warnings: readonly Warning[];
}

export async function exportVectors(request: ExportVectorsRequest): Promise<ExportVectorsResult> {
  const { out = "-", format: asked = formatOfName(out) } = request;
  const format = VECTOR_FORMATS.find((name) => name === asked);
  if (format === undefined) {
    throw new UserError({
      code: "bad-usage",
      message: `unknown vector format ${quote(asked)}`,
      hint: suggestName(asked, VECTOR_FORMATS),
    });
  }
  await refuseToReplaceFiles(out, [request.model]);
  const { vectors, warnings } = await openSource(request);
  const output = await openOutput(out, request.stdout);
  try {
    const isGzipped = /\.gz$/i.test(out);
    const renamed = await writeVectors(vectors, output, { format, isGzipped }, request.signal);
    await output.commit();
    return {
      out: out === "-" ? null : out,
      format,
      words: vectors.words.length,
      size: vectors.size,
      warnings: [...warnings, ...renamed],
    };
  } finally {
    await output.abandon();
  }
}
