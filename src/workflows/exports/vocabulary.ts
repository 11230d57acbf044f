import * as z from "zod";
import type { VocabularyEntry } from "../../data/text/vocabulary.js";
import { formatOfOutput, openWriter, warnOfEnding } from "../../data/writers/index.js";
import type { SavedModel } from "../../model/zip.js";
import { UserError } from "../../support/errors.js";
import { type Output, openOutput } from "../../support/files.js";
import { kindOfPipeline } from "../../tasks/kinds/index.js";
import { TextCodec } from "../../tasks/text/codec.js";
import { text } from "../../tasks/text/index.js";
import { readStored, type StoredTextPipeline } from "../../tasks/text/stored.js";
import type { ExportFormat, ExportTarget } from "./format.js";

const VOCABULARY_VERSION = 1;

interface Options {
  readonly verbatim?: boolean | undefined;
}

export const vocabularyFormat: ExportFormat<Options> = {
  name: "vocabulary",
  description: "The tokens of a model of text, with their indices and counts, as a table or JSON.",
  options: z.strictObject({ verbatim: z.boolean().optional() }),

  async write(saved, options, target) {
    const stored = textPipelineOf(saved);
    const entries = new TextCodec(stored).vocabulary.entries();
    const output = await openOutput(target.out, target.stdout);
    try {
      if (/\.json$/i.test(target.out ?? "")) {
        const document = { version: VOCABULARY_VERSION, ...stored.tokenizing, entries };
        await output.write(`${JSON.stringify(document, null, 2)}\n`);
      } else {
        await writeTable(entries, output, { ...options, ...target });
      }
      await output.commit();
    } finally {
      await output.abandon();
    }
    return `a vocabulary of ${entries.length} entries`;
  },
};

function textPipelineOf({ pipeline, file }: SavedModel): StoredTextPipeline {
  if (kindOfPipeline(pipeline, file) !== text) {
    throw new UserError({
      code: "no-vocabulary",
      at: { file },
      message: "this model does not read text, so it has no vocabulary",
      hint: "`lathe inspect` shows its columns and classes.",
    });
  }
  return readStored(pipeline, file);
}

async function writeTable(
  entries: readonly VocabularyEntry[],
  output: Output,
  { out, verbatim, log }: Options & ExportTarget,
): Promise<void> {
  const format = formatOfOutput(out);
  warnOfEnding(out, format, log);
  const names = ["index", "kind", "token", "count"];
  const writer = await openWriter({ format, names, verbatim, output }, log);
  await writer.write([
    Float64Array.from(entries, ({ index }) => index),
    entries.map(({ kind }) => kind),
    entries.map(({ token }) => token ?? ""),
    Float64Array.from(entries, ({ count }) => count ?? Number.NaN),
  ]);
  await writer.finish();
}
