import type { Action, Environment, Observation, Spaces, Step } from "../environment.js";
import type { Channel } from "./channel.js";
import { explainFault, FaultError } from "./faults.js";
import {
  type Answer,
  PROTOCOL_VERSION,
  readAnswer,
  readObservation,
  readPicture,
  readSpaces,
  readStep,
} from "./protocol.js";

/** Without a `timeLimit`, an episode this long is taken never to end. */
const ENDLESS_EPISODE = 100_000;

export interface RemoteSettings {
  readonly options: Readonly<Record<string, unknown>>;
  readonly timeLimit?: number | undefined;
  readonly timeout: number;
  readonly startTimeout: number;
}

/** The environment at the other end of a channel. Its first fault kills it. */
export async function connect(
  channel: Channel,
  name: string,
  { options, timeLimit, timeout, startTimeout }: RemoteSettings,
): Promise<Environment> {
  let seed: number | undefined;
  let steps = 0;

  function moment(): string {
    if (seed === undefined) {
      return "while starting";
    }
    return `at ${steps === 0 ? "the reset" : `step ${steps}`} of the episode with seed ${seed}`;
  }

  async function ask<Result>(
    request: object,
    read: (answer: Answer) => Result,
    seconds = timeout,
  ): Promise<Result> {
    try {
      return read(readAnswer(await channel.ask(JSON.stringify(request), seconds)));
    } catch (error) {
      await channel.kill();
      throw error instanceof FaultError
        ? explainFault(error.fault, { name, moment: moment(), printed: channel.printed })
        : error;
    }
  }

  function limited(step: Step): Step {
    if (timeLimit !== undefined) {
      return steps >= timeLimit ? { ...step, truncated: true } : step;
    }
    if (steps >= ENDLESS_EPISODE && !step.terminated && !step.truncated) {
      throw new FaultError({
        code: "environment-never-ends",
        deed: "has still not ended the episode",
        hint: "Make it give `terminated` or `truncated`, or set its `timeLimit` in the config.",
      });
    }
    return step;
  }

  const hello = { request: "hello", protocol: PROTOCOL_VERSION, options };
  const { renders, ...spaces } = await ask<Spaces & { renders: boolean }>(
    hello,
    (answer) => ({ ...readSpaces(answer), renders: answer.renders === true }),
    startTimeout,
  );

  return {
    ...spaces,
    reset(given: number): Promise<Observation> {
      seed = given;
      steps = 0;
      return ask({ request: "reset", seed }, (answer) =>
        readObservation(answer, spaces.observations),
      );
    },
    step(action: Action): Promise<Step> {
      steps++;
      const request = {
        request: "step",
        action: typeof action === "number" ? action : [...action],
      };
      return ask(request, (answer) => limited(readStep(answer, spaces.observations)));
    },
    ...(renders && { render: () => ask({ request: "render" }, readPicture) }),
    close: () => channel.close(),
  };
}
