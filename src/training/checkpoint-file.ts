// A checkpoint is one line, `lathe-checkpoint VERSION SHA256`, and then a safetensors file.

import * as z from "zod";
import type { Weights } from "../graph/stored.js";
import type { UpdaterState } from "../model/zip.js";
import {
  decodeSafetensors,
  encodeSafetensors,
  type StoredTensor,
} from "../ndarray/files/safetensors.js";
import { UserError } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import { sha256 } from "../support/sha256.js";
import type { LearnerState } from "./learner.js";
import type { LedgerState } from "./loss-ledger.js";
import { type PlayLog, playLog } from "./play.js";
import type { EpochRecord } from "./progress.js";

const VERSION = 1;
const FIRST_LINE = /^lathe-checkpoint (\d+) (\w+)\n/;
const LONGEST_FIRST_LINE = 128;
const RECORD = "record.json";
const PREFIXES = { state: "state/", best: "best/", bestUpdater: "bestUpdater/", agent: "agent/" };

/** What a model zip would get if the run ended here. */
export interface Keepsake {
  readonly weights: Weights;
  readonly updater?: UpdaterState;
}

type AgentArray = Float32Array | Float64Array | Uint8Array;

/** All that a run needs to go on. Row order, dropout and schedules follow from the step. */
export interface RunState {
  readonly learner: LearnerState;
  readonly ledger: LedgerState;
  readonly history: readonly EpochRecord[];
  /** That of early stopping's best epoch. */
  readonly best: Keepsake | undefined;
  readonly seconds: number;
  /** Whether a schedule's shape follows from the number of epochs or steps. */
  readonly dependsOnLength: boolean;
  /** Only for reinforcement learning, where an agent's state takes the place of `learner`. */
  readonly agent?: ReadonlyMap<string, AgentArray>;
  readonly play?: PlayLog | undefined;
}

const identitySchema = z.object({
  dataFingerprint: z.string(),
  /** The checksum of the model that the run went on from. */
  baseModel: z.string().nullable(),
  config: z.record(z.string(), z.unknown()),
});

/** All that decides a run's weights. */
export type RunIdentity = z.output<typeof identitySchema>;

export interface Checkpoint {
  readonly identity: RunIdentity;
  readonly state: RunState;
}

const recordSchema = z.object({
  identity: identitySchema,
  ledger: z.object({ step: z.int().nonnegative(), total: z.number(), lastMean: z.number() }),
  history: z.array(
    z.object({ epoch: z.int(), loss: z.number(), validationLoss: z.number().optional() }),
  ),
  seconds: z.number(),
  dependsOnLength: z.boolean(),
  bestUpdaterSteps: z.int().optional(),
  play: playLog.optional(),
});

export function encodeCheckpoint({ identity, state }: Checkpoint): Uint8Array {
  const { learner, best, agent, ...rest } = state;
  const record = { identity, ...rest, bestUpdaterSteps: best?.updater?.steps };
  const json = new TextEncoder().encode(JSON.stringify(record));
  const tensors = new Map<string, StoredTensor>();
  tensors.set(RECORD, { shape: [json.length], data: json, dtype: "uint8" });
  for (const [name, data] of learner) {
    tensors.set(PREFIXES.state + name, { shape: [data.length], data });
  }
  for (const [name, tensor] of best?.weights ?? []) {
    tensors.set(PREFIXES.best + name, tensor);
  }
  for (const [name, data] of best?.updater?.values ?? []) {
    tensors.set(PREFIXES.bestUpdater + name, { shape: [data.length], data });
  }
  for (const [name, data] of agent ?? []) {
    tensors.set(PREFIXES.agent + name, { shape: [data.length], data, dtype: dtypeOf(data) });
  }
  const body = encodeSafetensors(tensors);
  return Buffer.concat([Buffer.from(`lathe-checkpoint ${VERSION} ${sha256(body)}\n`), body]);
}

/** Undefined for a damaged file. */
export function decodeCheckpoint(bytes: Buffer, file: string): Checkpoint | undefined {
  const start = bytes.toString("latin1", 0, LONGEST_FIRST_LINE);
  const [firstLine = "", version, checksum] = FIRST_LINE.exec(start) ?? [];
  const body = bytes.subarray(firstLine.length);
  if (sha256(body) !== checksum) {
    return undefined;
  }
  if (Number(version) !== VERSION) {
    throw new UserError({
      code: "checkpoint-version",
      at: { file },
      message: `the checkpoint has format version ${version}, and this Lathe reads version ${VERSION}`,
      hint: "Resume with the Lathe that wrote it, or leave out --resume to start afresh.",
    });
  }
  try {
    return readTensors(decodeSafetensors(body, { file }));
  } catch {
    return undefined;
  }
}

/** For a sound checkpoint whose arrays are not those of the run's `part`, such as its network. */
export function checkpointMismatch(part: string, file?: string): UserError {
  return new UserError({
    code: "checkpoint-mismatch",
    at: { file },
    message: `the checkpoint does not fit the ${part}`,
    hint: "Resume with the Lathe and the plugins that wrote it, or leave out --resume.",
  });
}

function readTensors(tensors: ReadonlyMap<string, StoredTensor>): Checkpoint {
  const json = new TextDecoder().decode(valueAt(tensors, RECORD).data);
  const { identity, bestUpdaterSteps: steps, ...rest } = recordSchema.parse(JSON.parse(json));
  const weights = floatsUnder(PREFIXES.best, tensors);
  const values = withoutShapes(floatsUnder(PREFIXES.bestUpdater, tensors));
  const updater = steps === undefined ? undefined : { steps, values };
  const best = weights.size === 0 ? undefined : { weights, updater };
  const learner = withoutShapes(floatsUnder(PREFIXES.state, tensors));
  const agent = rest.play && { agent: agentArrays(tensors) };
  return { identity, state: { ...rest, learner, best, ...agent } };
}

function dtypeOf(data: AgentArray): StoredTensor["dtype"] {
  if (data instanceof Uint8Array) {
    return "uint8";
  }
  return data instanceof Float64Array ? "float64" : "float32";
}

function agentArrays(tensors: ReadonlyMap<string, StoredTensor>): Map<string, AgentArray> {
  const own = [...tensors].filter(([name]) => name.startsWith(PREFIXES.agent));
  return new Map(
    own.map(([name, { data }]) => [name.slice(PREFIXES.agent.length), data as AgentArray]),
  );
}

function floatsUnder(prefix: string, tensors: ReadonlyMap<string, StoredTensor>): Weights {
  const found = new Map<string, { shape: readonly number[]; data: Float32Array }>();
  for (const [name, { shape, data }] of tensors) {
    if (name.startsWith(prefix) && data instanceof Float32Array) {
      found.set(name.slice(prefix.length), { shape, data });
    }
  }
  return found;
}

function withoutShapes(tensors: Weights): Map<string, Float32Array> {
  return new Map([...tensors].map(([name, { data }]) => [name, data]));
}
