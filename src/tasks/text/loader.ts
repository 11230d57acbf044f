import type { DataLog } from "../../data/log.js";
import { openTokenizing, tokenizingOptions } from "../../data/text/tokenizing.js";
import { fitVocabulary } from "../../data/text/vocabulary.js";
import { ConfigError } from "../../support/errors.js";
import type { DataLoader, TargetRequest, TrainingData } from "../kinds/kind.js";
import type { PlanContext } from "../plan.js";
import { TOKENS } from "./codec.js";
import { type Corpus, loadColumn, loadLabelled, loadPlainText } from "./corpus.js";
import { refuseIdleKeys, type TextDataOptions, targetNames, textDataOptions } from "./options.js";
import { TextPipeline } from "./pipeline.js";
import { withVectors } from "./pretrained.js";
import { averagingRecipe, convolvingRecipe } from "./recipe.js";
import { withStopWordsRead, withWordDefaults } from "./settle.js";
import { type Feed, readStored, type StoredTextPipeline, TEXT_PIPELINE_VERSION } from "./stored.js";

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
  const wantsWords = isLabelled || asked.wantsRecipe;
  const options = { ...given, text: wantsWords ? withWordDefaults(written, context) : written };
  const fitted = context.base && readStored(context.base.pipeline, context.base.file);
  const table = fitted && "table" in fitted.source ? fitted.source.table : undefined;
  const base = context.base && { ...context.base, pipeline: table };
  const tokenizing = openTokenizing(options.text);
  const request = { options, asked, tokenizing, context: { ...context, base }, log };
  const { column } = options.text;
  const loadFiles = isLabelled ? loadLabelled : loadPlainText;
  const corpus = await (column === undefined ? loadFiles(request) : loadColumn(column, request));

  const start = await withVectors(fitted ?? fitPipeline(corpus, options, feed), corpus, request);
  const { stored, vectors, fingerprint, resolveConfig } = start;
  const pipeline = new TextPipeline(stored, corpus.reader);
  const { text } = pipeline;
  const { source: _source, reader: _reader, train, validation, test, ...account } = corpus;
  const recipe = isLabelled
    ? averagingRecipe(vectors)
    : convolvingRecipe(train.tokens.length, tokenizing.noun, vectors);
  return {
    ...account,
    pipeline,
    fingerprint,
    resolveConfig,
    train: text.encode(train, log),
    validation: text.encode(validation, log),
    test: text.encode(test, log),
    isOnDisk: false,
    locate: undefined,
    networkInputs: {
      [TOKENS]: { shape: [1], categories: [text.vocabulary.size], sequence: {}, vectors },
    },
    recipe: asked.wantsRecipe ? recipe : undefined,
    defaultNetwork: () => recipe.network,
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
      hint: isBlank
        ? "Check the data, and text.tokenizer."
        : "Lower text.minCount, or for names and codes set text.tokenizer: characters.",
    });
  }
  const tokenizing = tokenizingOptions.parse(text);
  return { version: TEXT_PIPELINE_VERSION, kind: "text", source, tokenizing, feed, vocabulary };
}
