import { setImmediate } from "node:timers/promises";
import { evaluate } from "../../compiler/evaluate.js";
import type { DataLog } from "../../data/log.js";
import { BOUNDARY } from "../../data/text/vocabulary.js";
import type { SavedModel } from "../../model/zip.js";
import { StepPredictor } from "../../nn/pieces/step-predictor.js";
import { borrow } from "../../ops/leaves.js";
import { random } from "../../ops/random.js";
import { UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { blaming } from "../kinds/running.js";
import type { EngineSettings } from "../task.js";
import { NEXT_TOKEN, type TextCodec, TOKENS } from "../text/codec.js";
import { openParts } from "./model.js";
import { sampleToken } from "./sampling.js";

/** Draws are made so many at a time, and signals have their turn in between. */
const DRAWS_PER_BLOCK = 256;

export interface Writing {
  readonly prompt: string;
  readonly length: number;
  readonly temperature: number;
  readonly topK?: number | undefined;
  readonly seed: number;
}

export interface Written {
  /** What follows the prompt. */
  readonly continuation: string;
  /** The prompt and its continuation. */
  readonly text: string;
  /** The number of tokens added. */
  readonly tokens: number;
  /** The model ended the text before it had the length asked for. */
  readonly ended: boolean;
}

interface WritingSettings extends EngineSettings {
  readonly signal?: AbortSignal | undefined;
  readonly log: DataLog;
}

export async function write(
  saved: SavedModel,
  { prompt, length, temperature, topK, seed }: Writing,
  { threads, signal, log }: WritingSettings,
): Promise<Written> {
  const codec = (await openParts(saved, { threads })).pipeline.text;
  const read = openReader(saved, threads);
  const sampling = { temperature, topK, mayEnd: codec.marksEnds };

  let probabilities = read(BOUNDARY);
  for (const token of codec.vocabulary.indicesOf(codec.tokenizing.split(prompt), log)) {
    probabilities = read(token);
  }
  const added: number[] = [];
  for await (const draw of uniformDraws(seed, signal)) {
    const token = sampleToken(probabilities, sampling, draw);
    if (token === BOUNDARY || added.push(token) === length) {
      break;
    }
    probabilities = read(token);
  }
  const continuation = continuationOf(prompt, added, codec);
  const tokens = added.length;
  return { continuation, text: prompt + continuation, tokens, ended: tokens < length };
}

/** The function feeds the network one more token, and gives the probabilities of the next. */
function openReader(
  { graph, weights, file }: SavedModel,
  threads: number | undefined,
): (token: number) => Float32Array {
  const predictor = blaming(file, () => new StepPredictor(graph, weights, { threads }));
  return (token) => {
    const probabilities = predictor.step({ [TOKENS]: Float32Array.of(token) })[NEXT_TOKEN];
    if (!probabilities?.every(Number.isFinite)) {
      throw new UserError({
        code: "prediction-overflow",
        at: { file },
        message: "the model's state has overflowed, so it gives no next token",
        hint: "Ask for a shorter text, or train with a bounded activation such as tanh.",
      });
    }
    return probabilities;
  };
}

async function* uniformDraws(seed: number, signal?: AbortSignal): AsyncGenerator<number> {
  for (let block = 0; ; block++) {
    await setImmediate();
    signal?.throwIfAborted();
    const key = borrow({ data: Float64Array.of(seed, block), dtype: "float64", shape: [2] });
    const draws = random(key, {
      distribution: "uniform",
      purpose: "generate",
      shape: [DRAWS_PER_BLOCK],
      dtype: "float32",
    });
    yield* itemAt(evaluate([draws]), 0).data as Float32Array;
  }
}

function continuationOf(prompt: string, added: readonly number[], codec: TextCodec): string {
  const needsGap = added.length > 0 && /\S$/.test(prompt);
  return (needsGap ? codec.tokenizing.separator : "") + codec.decode(added);
}
