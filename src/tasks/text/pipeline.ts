import type { DataLog } from "../../data/log.js";
import { Pipeline } from "../../data/pipeline.js";
import type { TargetCodec } from "../../data/target.js";
import type { ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import type { DataSource } from "../model.js";
import { STEP_COLUMNS, TextCodec, TOKENS } from "./codec.js";
import { labelledReader } from "./labelled.js";
import { columnReader, plainReader, type TextReader } from "./readers.js";
import { readStored, type StoredTextPipeline } from "./stored.js";

const LARGEST_BATCH = 64;
/** A model may give a probability for each token at each step. A batch holds so many per step. */
const PROBABILITIES_PER_STEP = 2 ** 15;

export async function openPipeline(json: unknown, file: string): Promise<TextPipeline> {
  const stored = readStored(json, file);
  return new TextPipeline(stored, await openReader(stored.source, file));
}

async function openReader(source: StoredTextPipeline["source"], file: string): Promise<TextReader> {
  if (!("table" in source)) {
    return plainReader(source.layout);
  }
  const table = await Pipeline.load(source.table, file);
  return "labels" in source ? labelledReader(source, table) : columnReader(source.column, table);
}

/** Reads text for a model. */
export class TextPipeline implements FittedPipeline {
  readonly inputShapes = { [TOKENS]: [1] };
  readonly targets: readonly TargetCodec[];
  readonly outline: FittedPipeline["outline"];
  readonly intake: FittedPipeline["intake"];
  readonly leadingColumns: readonly string[];
  readonly leadingStepColumns = STEP_COLUMNS;
  readonly batchSize: number;
  readonly text: TextCodec;

  constructor(
    readonly stored: StoredTextPipeline,
    private readonly reader: TextReader,
  ) {
    this.text = new TextCodec(stored);
    const fitting = Math.ceil(PROBABILITIES_PER_STEP / this.text.vocabulary.size);
    this.batchSize = Math.min(LARGEST_BATCH, fitting);
    this.targets = reader.targets;
    this.intake = reader.intake;
    this.leadingColumns = reader.leadingColumns;
    const features = [reader.column];
    const inputs = [{ name: TOKENS, encoding: "index", features } as const];
    this.outline = { schema: reader.schema, features, inputs };
  }

  async read(source: DataSource, wanted: Wanted, log: DataLog): Promise<ExampleStream> {
    const { text } = this;
    const { perStep = false, keep = [] } = wanted;
    const columns = [...(perStep ? [] : this.leadingColumns), ...keep];
    const asked = { ...wanted, keep: columns };
    const { file, groups, close } = await this.reader.open(source, asked, text.tokenizing, log);
    async function* batches(): ExampleStream["batches"] {
      for await (const texts of groups) {
        for (const batch of text.inParts(text.encode(texts, log))) {
          yield perStep ? text.withStepColumns(batch) : batch;
        }
      }
    }
    return { file, batches: batches(), close };
  }
}
