import { crc32 } from "node:zlib";
import type { Warning } from "../support/errors.js";
import type { FinishedEpisode } from "./agents/agent.js";
import type {
  Action,
  Environment,
  Eventually,
  Observation,
  Step,
} from "./environments/environment.js";
import { type EpisodeKey, episodeSeed } from "./random.js";

export interface ActorOptions extends EpisodeKey {
  onEpisode(episode: FinishedEpisode): void;
  onWarning?: ((warning: Warning) => void) | undefined;
}

/** Plays one environment for an agent, episode after episode. The agent closes the environment. */
export class Actor {
  private episode = 0;
  private totalReward = 0;
  private length = 0;
  /** Those of the episode under way, with the values of continuous ones in a row. */
  private actions: number[] = [];
  private present: Observation = new Float32Array(0);
  private hasStartedOver = false;

  private constructor(
    readonly environment: Environment,
    private readonly options: ActorOptions,
  ) {}

  /** Begins the first episode, or plays the one in `saved` again up to where it was. */
  static async start(
    environment: Environment,
    options: ActorOptions,
    saved?: ArrayLike<number>,
  ): Promise<Actor> {
    const actor = new Actor(environment, options);
    await (saved === undefined ? actor.begin(0) : actor.restore(Array.from(saved)));
    return actor;
  }

  /** What the next action answers. It is valid until the next step. */
  get observation(): Observation {
    return this.present;
  }

  /** The saved episode did not repeat, so the experience kept from it has no sequel. */
  get startedOver(): boolean {
    return this.hasStartedOver;
  }

  /**
   * If the step ends an episode, it holds that episode's last observation, and `observation` is the
   * first of the next. Gives no promise unless the environment does.
   */
  step(action: Action): Eventually<Step> {
    const step = this.send(action);
    return step instanceof Promise ? step.then((done) => this.follow(done)) : this.follow(step);
  }

  /** An environment's own state cannot be read, but its seed and the actions decide it. */
  state(): Float64Array {
    return Float64Array.from([this.episode, this.totalReward, this.checksum(), ...this.actions]);
  }

  private send(action: Action): Eventually<Step> {
    if (typeof action === "number") {
      this.actions.push(action);
    } else {
      this.actions.push(...action);
    }
    return this.environment.step(action);
  }

  private count({ observation, reward }: Step): void {
    this.present = observation;
    this.totalReward += reward;
    this.length++;
  }

  private follow(step: Step): Eventually<Step> {
    this.count(step);
    if (!step.terminated && !step.truncated) {
      return step;
    }
    // The reset may write over the last observation.
    const last = { ...step, observation: step.observation.slice() };
    this.options.onEpisode({ totalReward: this.totalReward, length: this.length });
    const begun = this.begin(this.episode + 1);
    return begun instanceof Promise ? begun.then(() => last) : last;
  }

  private begin(episode: number): Eventually<void> {
    this.episode = episode;
    this.totalReward = 0;
    this.length = 0;
    this.actions = [];
    const first = this.environment.reset(episodeSeed(this.options, episode));
    if (first instanceof Promise) {
      return first.then((observation) => {
        this.present = observation;
      });
    }
    this.present = first;
  }

  private async restore([episode = 0, totalReward, checksum, ...values]: number[]): Promise<void> {
    await this.begin(episode);
    const isUnderWay = await this.replay(values);
    if (isUnderWay && this.totalReward === totalReward && this.checksum() === checksum) {
      return;
    }
    this.hasStartedOver = true;
    this.options.onWarning?.({
      code: "episode-not-repeated",
      message:
        "The environment did not repeat the episode under way from its seed and actions, so a new one begins. The result will differ from that of an unbroken run.",
    });
    await this.begin(episode + 1);
  }

  /** Whether the episode outlasts these actions. */
  private async replay(values: readonly number[]): Promise<boolean> {
    const { actions } = this.environment;
    const width = actions.kind === "discrete" ? 1 : actions.low.length;
    for (let start = 0; start < values.length; start += width) {
      const step = await this.send(
        actions.kind === "discrete"
          ? (values[start] as number)
          : Float32Array.from(values.slice(start, start + width)),
      );
      this.count(step);
      if (step.terminated || step.truncated) {
        return false;
      }
    }
    return true;
  }

  private checksum(): number {
    return crc32(this.present);
  }
}
