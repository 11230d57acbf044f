import { createHash } from "node:crypto";
import { counted, DataLog } from "../../data/log.js";
import { meterFor } from "../../data/progress.js";
import { withRejects } from "../../data/rejects.js";
import { DEFAULT_PIECE_LENGTH, type Layout } from "../../data/text/documents.js";
import { streamDocuments } from "../../data/text/stream.js";
import { openTokenizing, tokenizingOptions } from "../../data/text/tokenizing.js";
import { keepCommonest } from "../../data/text/vocabulary.js";
import { settleEmbedding, withDefaultEpochs } from "../../nlp/embedding/options.js";
import { TokenSpool } from "../../nlp/embedding/token-spool.js";
import { quote } from "../../support/errors.js";
import type { TrainingData } from "../kinds/kind.js";
import { planData } from "../kinds/plan-data.js";
import type { Plan, PlanContext, Trained, Trainer } from "../plan.js";
import type { Task } from "../task.js";
import { withoutFetching } from "../text/corpus.js";
import { textLoader } from "../text/loader.js";
import { refuseIdleKeys, type TextDataOptions } from "../text/options.js";
import { openPipeline } from "../text/pipeline.js";
import { withStopWordsRead } from "../text/settle.js";
import { readStored, type StoredTextPipeline, TEXT_PIPELINE_VERSION } from "../text/stored.js";
import {
  asTextData,
  idleKey,
  refuseHeldOut,
  type Word2VecOptions,
  word2vecOptions,
} from "./options.js";
import { learnVectors, planEmbedding, type Setup } from "./plan.js";
import { textsOfBatch, unlabelledOutline, wordsOfIndices } from "./text-vectors.js";

interface Corpus
  extends Pick<Setup, "pipeline" | "texts">,
    Pick<Plan, "rows" | "stages" | "dataFingerprint" | "warnings"> {
  readonly resolved: ReturnType<TrainingData["resolveConfig"]>;
}

export function trainerFor(task: Task): Trainer<Word2VecOptions> {
  return { options: word2vecOptions, plan: (options, context) => plan(task, options, context) };
}

async function plan(task: Task, given: Word2VecOptions, context: PlanContext): Promise<Plan> {
  const options = settleEmbedding(given.embedding);
  const training = withDefaultEpochs(given.training, options);
  const source = asTextData(given);
  refuseHeldOut(source.data);
  if (context.isWritten(["text", "labels"])) {
    throw idleKey("text.labels", "word2vec learns no labels", "Remove it, or set task: doc2vec.");
  }
  const read = source.text.column === undefined ? streamPlainText : loadColumn;
  const { pipeline, texts, resolved, ...account } = await read(source, context);
  const setup = { pipeline, texts, options, training, context };
  return {
    task,
    ...account,
    ...planEmbedding(setup, resolved),
    outline: unlabelledOutline(await openPipeline(pipeline, "")),
    metricNames: [],
    async train(settings): Promise<Trained> {
      const { embedding, record } = await learnVectors(setup, settings);
      const contents = { pipeline, graph: null, weights: embedding.weights() };
      return { ...record, contents, evaluation: null };
    },
  };
}

async function loadColumn(options: TextDataOptions, context: PlanContext): Promise<Corpus> {
  const { data, log, rows } = await planData(textLoader("text"), options, { targets: [] }, context);
  const pipeline = readStored(data.pipeline.stored, "");
  return {
    pipeline,
    texts: textsOfBatch(data.train, wordsOfIndices(pipeline)),
    rows,
    stages: data.stages,
    dataFingerprint: data.fingerprint,
    warnings: log.warnings(),
    resolved: data.resolveConfig({}),
  };
}

/** Holds no text: only a number for each token, and those on disk if need be. */
async function streamPlainText(options: TextDataOptions, context: PlanContext): Promise<Corpus> {
  refuseIdleKeys(options);
  const { split: _split, onBadRow: _onBadRow, ...finding } = options.data;
  const { unit = "line", pieceLength = DEFAULT_PIECE_LENGTH, encoding } = options.text;
  const layout: Layout = { unit, encoding, ...(unit === "piece" && { pieceLength }) };
  const text = { ...(await withStopWordsRead(options.text, context)), ...layout };
  const { stdin, signal, base } = context;
  const request: Parameters<typeof streamDocuments>[1] = {
    ...text,
    tokenizing: openTokenizing(text),
    resolvePath: (_, rest) => context.filePath(["data", ...rest]),
    stdin,
    signal,
  };
  const spool = new TokenSpool(context.memoryLimit);
  const hash = createHash("sha256");
  const rejectsPath = finding.rejects && context.filePath(["data", "rejects"]);
  const log = await withRejects(rejectsPath, async (rejects) => {
    const log = new DataLog({ rejects, meter: meterFor(context) });
    for await (const documents of streamDocuments(finding, request, log)) {
      spool.add(documents.map(({ tokens }) => tokens));
      hash.update(documents.map((document) => JSON.stringify(document.text)).join(""));
    }
    return log;
  });

  const counts = spool.counts();
  const pipeline: StoredTextPipeline = base
    ? readStored(base.pipeline, base.file)
    : {
        version: TEXT_PIPELINE_VERSION,
        kind: "text",
        source: { layout },
        tokenizing: tokenizingOptions.parse(text),
        feed: "text",
        vocabulary: keepCommonest(counts, text),
      };
  const words = pipeline.vocabulary.map(([word]) => word);
  warnOfOtherWords(counts, new Set(words), log);
  const texts = spool.finish(words);
  const train = texts.offsets.length - 1;
  return {
    pipeline,
    texts,
    rows: { read: train + log.rejected, rejected: log.rejected, train, validation: 0, test: 0 },
    stages: [],
    dataFingerprint: hash.digest("hex"),
    warnings: log.warnings(),
    resolved: { config: { data: finding, text }, storedConfig: { text: withoutFetching(text) } },
  };
}

function warnOfOtherWords(counts: Map<string, number>, known: Set<string>, log: DataLog): void {
  for (const [token, count] of counts) {
    log.tally("unknown-token", "", known.has(token) ? 0 : count, (total) => {
      return `passed over ${counted(total, "token")} outside the vocabulary, such as ${quote(token)}`;
    });
  }
}
