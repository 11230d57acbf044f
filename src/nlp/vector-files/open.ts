import { stat } from "node:fs/promises";
import { type ByteSource, peek, readBytes, sourceName } from "../../data/readers/bytes.js";
import { decodeModel } from "../../model/zip.js";
import { limitExpansion } from "../../support/expansion.js";
import type { WordVectors } from "../word-vectors.js";
import { Collector, type ReadVectors, type Selection } from "./collector.js";
import { readDeeplearning4j } from "./deeplearning4j.js";
import { vectorsOfModel } from "./model.js";
import { type OpenedVectors, readPlainVectors } from "./plain.js";

const ZIP_SIGNATURE = "PK\x03\x04";

export type OpenVectorsOptions = Selection & Pick<ByteSource, "stdin" | "signal">;

/** Reads a model zip or a vector file, whose form is told from its content. */
export async function openVectors(
  path: string,
  { stdin, signal, ...selection }: OpenVectorsOptions = {},
): Promise<OpenedVectors> {
  const file = sourceName({ path });
  const bytes = readBytes({ path, stdin, signal });
  try {
    const { head, chunks } = await peek(bytes, ZIP_SIGNATURE.length);
    if (head.toString("latin1", 0, ZIP_SIGNATURE.length) !== ZIP_SIGNATURE) {
      return await readPlainVectors(chunks, file, selection);
    }
    const parts: Buffer[] = [];
    // The zip may itself have been gzipped. A pipe has no size to compare with.
    const stored = await stat(path).catch(() => undefined);
    const storedBytes = stored?.isFile() ? stored.size : Number.POSITIVE_INFINITY;
    let heldBytes = 0;
    for await (const chunk of chunks) {
      heldBytes += chunk.length;
      limitExpansion(storedBytes, heldBytes, { file }, 0);
      parts.push(chunk);
    }
    return await readZip(Buffer.concat(parts), file, selection);
  } finally {
    await bytes.return();
  }
}

async function readZip(zip: Buffer, file: string, selection: Selection): Promise<OpenedVectors> {
  const foreign = await readDeeplearning4j(zip, file, selection);
  if (foreign !== undefined) {
    return foreign;
  }
  return { ...select(vectorsOfModel(decodeModel(zip, file)), file, selection), format: "lathe" };
}

function select(vectors: WordVectors, file: string, selection: Selection): ReadVectors {
  if (selection.keep === undefined && selection.limit === undefined) {
    return { vectors, warnings: [] };
  }
  const collector = new Collector(file, vectors.size, undefined, selection);
  for (const [index, word] of vectors.words.slice(0, selection.limit).entries()) {
    collector.add(word)?.set(vectors.row(index));
  }
  return collector.finish();
}
