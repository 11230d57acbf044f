import type { BatchLoop } from "../../engine/batch-loop.js";
import { reinterpret } from "../../engine/dtype.js";
import type { Feed } from "../../engine/native-types.js";
import { Session } from "../../engine/session.js";
import { RANDOM_KEY } from "../../nn/trace.js";
import { bytesOf } from "../../support/bytes.js";
import { itemAt } from "../../support/lists.js";
import { feedsOf } from "../../training/examples.js";
import { FlatBuffers } from "../../training/flat-buffers.js";
import type { LearnerState } from "../../training/learner.js";
import type { Round } from "../../training/remote/remote.js";
import { runRange } from "../../training/stepper.js";
import { LOSS, LOSS_DIVISOR } from "../../training/training-program.js";
import { GRADIENTS } from "../../training/update.js";
import { fromFrame, type TaskContext } from "../executor-task.js";
import type { Blueprint } from "./blueprint.js";
import { CombinedBatches } from "./combined-batches.js";
import { readShard, type Shard } from "./shards.js";

/** Seeds lie below this, so no worker's dropout repeats another's, or another seed's. */
const SEEDS = 2 ** 32;

export interface StepGradients {
  /** The mean over this worker's rows, as the gradients are. 0 if it has none. */
  readonly loss: number;
  /** What that mean was divided by, for each row of the combined batch. */
  readonly share: number;
}

/** A worker's copy of the network, on its shard. */
export class Replica {
  /** The flat buffer that `computeGradients` writes and `update` reads. */
  readonly gradients: Float32Array;
  /** The buffers themselves, which the next step changes. */
  readonly state: LearnerState;
  /** Applies `gradients`, at the rates of the step that `computeGradients` was last given. */
  readonly update: () => void;
  private readonly session: Session;
  private ownLoop: BatchLoop | undefined;
  private combined: CombinedBatches | undefined;
  private round: Pick<Round, "first" | "count"> = { first: 0, count: 0 };
  private schedule: readonly Feed[] = [];

  /** For a task on the shards whose `shared` starts with the blueprint. */
  static async open({ partition, shared, inputs, threads }: TaskContext): Promise<Replica> {
    const blueprint = fromFrame<Blueprint>({ bytes: itemAt(shared, 0) });
    return new Replica(blueprint, await readShard(itemAt(inputs, 0)), partition, threads);
  }

  /** The executor's resident one, at the start of the round that follows the blueprint. */
  static async forRound(context: TaskContext): Promise<Replica> {
    const { partition, shared } = context;
    const round = fromFrame<Round & Pick<Blueprint, "id">>({ bytes: itemAt(shared, 1) });
    const key = `replica/${round.id}/${partition}`;
    const replica = await context.resident(key, () => Replica.open(context));
    replica.begin(round);
    return replica;
  }

  private constructor(
    readonly blueprint: Blueprint,
    readonly shard: Shard,
    private readonly worker: number,
    threads: number,
  ) {
    const { program, windows, flatLength } = blueprint;
    const flats = new FlatBuffers(flatLength);
    this.session = new Session(program, { arrays: flats.views(windows), threads });
    this.gradients = flats.get(GRADIENTS);
    this.state = new Map(flats.lasting());
    const limits = Object.fromEntries(program.symbols.map(({ name, limit }) => [name, limit]));
    this.update = this.session.bind("update", limits);
  }

  /** Takes all the round's steps on batches of its own, and gives their losses while finite. */
  async trainAlone(signal: AbortSignal): Promise<Float32Array> {
    this.ownLoop ??= this.loopOverShard();
    const record = new Float32Array(this.round.count);
    const steps = { ...this.round, schedule: this.schedule, record };
    const { completed } = await runRange(this.ownLoop, steps, signal);
    signal.throwIfAborted();
    return record.subarray(0, completed);
  }

  /** On this shard's rows of the batch that one machine would take at this step of the run. */
  computeGradients(step: number): StepGradients {
    const row = step - this.round.first;
    for (const { source, destination, rowBytes } of this.schedule) {
      bytesOf(destination).set(bytesOf(source).subarray(row * rowBytes, (row + 1) * rowBytes));
    }
    this.combined ??= new CombinedBatches(this.session, this.blueprint, this.shard);
    const { rows, combinedRows, sizes } = this.combined.gather(step);
    if (rows === 0) {
      this.gradients.fill(0);
      return { loss: 0, share: 0 };
    }
    this.session.run("gradients", sizes);
    const divisor = this.session.has(LOSS_DIVISOR) ? this.figure(LOSS_DIVISOR) : rows;
    return { loss: this.figure(LOSS), share: divisor / combinedRows };
  }

  /** Buffers that the round's state lacks stay as they are. */
  begin({ first, count, schedule, state }: Round): void {
    for (const [name, values] of this.state) {
      values.set(state.get(name) ?? []);
    }
    this.round = { first, count };
    this.schedule = [...schedule].map(([name, table]) => ({
      source: name === RANDOM_KEY ? this.ownKeys(table as Float64Array) : table,
      destination: this.session.memory(name),
      rowBytes: table.byteLength / count,
    }));
  }

  private figure(name: string): number {
    return itemAt(reinterpret(this.session.memory(name), "float32") as Float32Array, 0);
  }

  /** A key is a seed and a step. */
  private ownKeys(keys: Float64Array): Float64Array {
    return keys.map((value, index) => (index % 2 === 0 ? value + this.worker * SEEDS : value));
  }

  private loopOverShard(): BatchLoop {
    const { rows, batchSize, seed, shuffle, series } = this.blueprint;
    const { examples } = this.shard;
    const purpose = this.worker === 0 ? "shuffle" : `shuffle/${this.worker}`;
    return this.session.batchLoop({
      ...feedsOf(examples, series),
      batchSize: Math.max(1, Math.round((batchSize * examples.rows) / rows)),
      shuffle: shuffle ? { seed, purpose } : undefined,
      lossEntry: "gradients",
      updateEntry: "update",
      figures: LOSS,
    });
  }
}
