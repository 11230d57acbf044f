import * as z from "zod";
import { DataLog } from "../data/log.js";
import { loadModel } from "../model/zip.js";
import { UserError, type Warning } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { languageModel } from "../tasks/language-model/index.js";
import { type Writing, type Written, write } from "../tasks/language-model/writing.js";

const LONGEST_TEXT = 10_000_000;

export interface GenerateRequest {
  readonly model: string;
  /** The text to go on from. Default none. */
  readonly prompt?: string | undefined;
  /** The most tokens to add. Default 200. */
  readonly length?: number | undefined;
  /** 0 always takes the likeliest token. Default 1. */
  readonly temperature?: number | undefined;
  /** Draws from only so many of the likeliest tokens. */
  readonly topK?: number | undefined;
  /** Default 1. */
  readonly seed?: number | undefined;
  readonly threads?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface GenerateResult extends Written {
  readonly prompt: string;
  readonly seed: number;
  readonly warnings: readonly Warning[];
}

const writingOptions = z.object({
  prompt: z.string().default(""),
  length: z.int().min(1).max(LONGEST_TEXT).default(200),
  temperature: z.number().min(0).default(1),
  topK: z.int().min(1).optional(),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1),
});

/** Continues a prompt with a language model. The same request gives the same text. */
export async function generate(request: GenerateRequest): Promise<GenerateResult> {
  const writing = checkWriting(request);
  const saved = await loadModel(request.model);
  if (saved.task !== languageModel.name) {
    throw new UserError({
      code: "wrong-task",
      at: { file: saved.file },
      message: "this is not a language model, so it cannot write text",
      hint: "Train one with `task: languageModel`, or use `lathe predict`.",
    });
  }
  const log = new DataLog();
  const { threads, signal } = request;
  const written = await write(saved, writing, { threads, signal, log });
  return { prompt: writing.prompt, ...written, seed: writing.seed, warnings: log.warnings() };
}

function checkWriting(request: GenerateRequest): Writing {
  const { data, error } = writingOptions.safeParse(request);
  if (data === undefined) {
    const { path, message } = itemAt(error.issues, 0);
    const key = String(path[0]);
    throw new UserError({
      code: "bad-usage",
      message: `--${key === "topK" ? "top-k" : key} has a wrong value (${message})`,
      hint: "See `lathe generate --help`.",
    });
  }
  return data;
}
