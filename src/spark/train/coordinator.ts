import { LatheError, UserError } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import { type SparkOptions, strategies } from "../../training/remote/options.js";
import type { LocalRun, RemoteLoop, Round, RoundOutcome } from "../../training/remote/remote.js";
import { type Cluster, type Dataset, JOB_FAILED, type Shared } from "../cluster.js";
import { toFrame } from "../executor-task.js";
import { blueprintOf } from "./blueprint.js";
import { type Shards, scatterShards } from "./shards.js";
import { strategiesByName } from "./strategies.js";
import type { RoundResult, Rounds, Traffic, TrainingJob } from "./strategy.js";

/** Of one round. */
const MOST_ATTEMPTS = 3;

/** Spark never retries a barrier stage that gives results, so its failure is ours to retry. */
function mayPass(error: unknown): boolean {
  return !(error instanceof LatheError) || error.code === JOB_FAILED;
}

/** Counted from this command's first step, so without those before a resumed checkpoint. */
export interface SparkTrainingRecord extends Traffic {
  readonly strategy: string;
  readonly workers: number;
  readonly rounds: number;
  /** Rounds that failed and were run again. A single task that Spark retries is not counted. */
  readonly restarts: number;
}

export type ShardMaker = (run: LocalRun, workers: number) => Promise<Shards>;

/** Puts a run's rows and Program on the cluster, and has a strategy run its rounds. */
export class Coordinator {
  private readonly totals = { rounds: 0, bytesSent: 0, denseBytes: 0, restarts: 0 };
  private readonly held: (Dataset | Shared)[] = [];
  private workers = 0;
  private rounds: Rounds | undefined;

  constructor(
    private readonly cluster: Cluster,
    private readonly options: SparkOptions,
  ) {}

  get record(): SparkTrainingRecord {
    const { entry } = strategies.resolve(this.options.strategy);
    return { strategy: entry.name, workers: this.workers, ...this.totals };
  }

  /** Without `makeShards`, the run's own examples are dealt out. */
  async start(run: LocalRun, makeShards?: ShardMaker): Promise<RemoteLoop> {
    const { cluster } = this;
    const blueprint = blueprintOf(run);
    const workers = this.countWorkers(blueprint.batchSize);
    const shards = await (makeShards?.(run, workers) ??
      scatterShards(cluster, run.request, workers));
    this.workers = shards.rows.length;
    const sharedBlueprint = await cluster.share(toFrame(blueprint).bytes);
    this.held.push(shards.dataset, sharedBlueprint);

    const job = { cluster, shards, blueprint, sharedBlueprint, signal: run.request.signal };
    const { entry, options } = strategies.resolve(this.options.strategy);
    const rounds = await valueAt(strategiesByName, entry.name)(job, options as never);
    this.rounds = rounds;
    return {
      roundSteps: rounds.roundSteps,
      run: (round) => this.runRound(job, rounds, round),
      close: async () => rounds.close?.(),
    };
  }

  /** Lets go of what the executors hold, for a cluster that stays open. */
  async release(): Promise<void> {
    await this.rounds?.close?.();
    // A cluster that has ended holds nothing, and must not hide why it ended.
    await Promise.allSettled(this.held.splice(0).map((held) => this.cluster.release(held)));
  }

  private countWorkers(batchSize: number): number {
    const { workers = Math.min(this.cluster.slots, batchSize) } = this.options;
    if (workers > batchSize) {
      throw new UserError({
        code: "too-many-workers",
        message: `spark.workers is ${workers}, and a batch has only ${batchSize} rows to divide`,
        hint: "Use fewer workers, or a larger training.batchSize if there are enough rows.",
      });
    }
    return workers;
  }

  private async runRound(job: TrainingJob, rounds: Rounds, round: Round): Promise<RoundOutcome> {
    const result = await this.attempt(rounds, round, job.signal);
    this.totals.rounds += 1;
    this.totals.bytesSent += result.bytesSent;
    this.totals.denseBytes += result.denseBytes;
    this.totals.restarts += result.restarts ?? 0;
    return result;
  }

  /** The state that a round starts from lives here, so a lost executor costs only that round. */
  private async attempt(
    rounds: Rounds,
    round: Round,
    signal: AbortSignal | undefined,
  ): Promise<RoundResult> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await rounds.run(round);
      } catch (error) {
        if (!mayPass(error) || signal?.aborted || attempt === MOST_ATTEMPTS) {
          throw error;
        }
        this.totals.restarts += 1;
      }
    }
  }
}
