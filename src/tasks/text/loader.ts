import type { DataLog } from "../../data/log.js";
import { openTokenizing, tokenizingOptions } from "../../data/text/tokenizing.js";
import { fitVocabulary } from "../../data/text/vocabulary.js";
import { networkOptions } from "../../nn/network.js";
import { ConfigError } from "../../support/errors.js";
import type { DataLoader, TargetRequest, TrainingData } from "../kinds/kind.js";
import type { PlanContext } from "../task.js";
import { TOKENS } from "./codec.js";
import { type Corpus, loadColumn, loadLabelled, loadPlainText } from "./corpus.js";
import { refuseIdleKeys, type TextDataOptions, targetNames, textDataOptions } from "./options.js";
import { TextPipeline } from "./pipeline.js";
import { averagingRecipe, withStopWordsRead, withWordDefaults } from "./settle.js";
import { type Feed, readStored, type StoredTextPipeline, TEXT_PIPELINE_VERSION } from "./stored.js";

const DEFAULT_LAYERS = [
  { embedding: { size: 32 } },
  { lstm: { units: 64, bidirectional: "concat", output: "last" } },
];

export function textLoader(feed: Feed): DataLoader<TextDataOptions> {
  return {
    options: textDataOptions,
    targetNames,
    load: (options, asked, context, log) => load(feed, options, asked, context, log),
  };
}

async function load(
  feed: Feed,
  given: TextDataOptions,
  asked: TargetRequest,
  context: PlanContext,
  log: DataLog,
): Promise<TrainingData> {
  const isLabelled = given.text.column === undefined && asked.targets.length > 0;
  refuseIdleKeys(given, isLabelled);
  const written = await withStopWordsRead(given.text, context);
  const options = { ...given, text: isLabelled ? withWordDefaults(written, context) : written };
  const fitted = context.base && readStored(context.base.pipeline, context.base.file);
  const table = fitted && "table" in fitted.source ? fitted.source.table : undefined;
  const base = context.base && { ...context.base, pipeline: table };
  const tokenizing = openTokenizing(options.text);
  const request = { options, asked, tokenizing, context: { ...context, base }, log };
  const { column } = options.text;
  const loadFiles = isLabelled ? loadLabelled : loadPlainText;
  const corpus = await (column === undefined ? loadFiles(request) : loadColumn(column, request));

  const pipeline = new TextPipeline(fitted ?? fitPipeline(corpus, options, feed), corpus.reader);
  const { text } = pipeline;
  const { source: _source, reader: _reader, train, validation, test, ...account } = corpus;
  return {
    ...account,
    pipeline,
    train: text.encode(train, log),
    validation: text.encode(validation, log),
    test: text.encode(test, log),
    ...(isLabelled && asked.wantsRecipe && { recipe: averagingRecipe() }),
    isOnDisk: false,
    locate: undefined,
    networkInputs: { [TOKENS]: { shape: [1], categories: [text.vocabulary.size], sequence: {} } },
    defaultNetwork: () => networkOptions.parse({ layers: DEFAULT_LAYERS }),
  };
}

function fitPipeline(
  { source, train }: Corpus,
  { text }: TextDataOptions,
  feed: Feed,
): StoredTextPipeline {
  const vocabulary = fitVocabulary(train.tokens, text);
  if (vocabulary.length === 0) {
    const isBlank = train.tokens.every(({ length }) => length === 0);
    throw new ConfigError({
      code: "empty-vocabulary",
      path: isBlank ? ["data", "path"] : ["text", "minCount"],
      message: isBlank
        ? "the training text has no tokens"
        : `no token occurs ${text.minCount} times in the training text`,
      hint: isBlank ? "Check the data, and text.tokenizer." : "Lower text.minCount.",
    });
  }
  const tokenizing = tokenizingOptions.parse(text);
  return { version: TEXT_PIPELINE_VERSION, kind: "text", source, tokenizing, feed, vocabulary };
}
