// A mission's rewards and the ways in which it ends.

import type { Element } from "../../../data/readers/documents/xml-elements.js";
import type { Prize, World } from "../grid/world.js";
import { type Block, checkedType } from "./blocks.js";
import type { MissionDocument } from "./document.js";
import type { Point } from "./terrain.js";

/** Where the agent comes to rest, and the blocks that it touches there. */
export interface Contact {
  readonly place: Point;
  readonly blocks: readonly Block[];
}

type Trigger = (contact: Contact) => boolean;

export interface RewardRule {
  readonly applies: Trigger;
  readonly reward: number;
  /** Absent for a reward that is paid on every tick. */
  readonly prizeAt?: (place: Point) => Prize;
}

interface QuitRule {
  readonly applies: Trigger;
  readonly reward: number;
}

export interface Rules extends Pick<World, "stepReward" | "limit"> {
  readonly rewards: readonly RewardRule[];
  readonly quits: readonly QuitRule[];
  readonly deathReward: number;
  readonly ticksPerStep: number;
}

const MS_PER_TICK = 50;
const STEPS_WITHOUT_LIMIT = 1000;
const FOR_EVER = Number.POSITIVE_INFINITY;
const BEHAVIOURS = ["oncePerBlock", "onceOnly", "oncePerTimeSpan", "constant"] as const;

export class RuleReader {
  constructor(
    private readonly document: MissionDocument,
    private readonly server: Element,
    private readonly agent: Element,
    private readonly msPerStep: number,
  ) {}

  read(): Rules {
    const { document } = this;
    const ticksPerStep = this.msPerStep / MS_PER_TICK;
    const ending = this.#producer("RewardForMissionEnd");
    const endRewards = document.children(ending, "Reward").map((element) => ({
      description: document.text(element, "description"),
      reward: this.#reward(element),
    }));
    const rewardForEnd = (quit: Element): number => {
      const description = document.text(quit, "description", "");
      const matching = endRewards.filter((entry) => entry.description === description);
      return matching.reduce((sum, { reward }) => sum + reward, 0);
    };
    const quits = this.#quitTriggers().map(([element, applies]) => ({
      applies,
      reward: rewardForEnd(element),
    }));
    const command = this.#producer("RewardForSendingCommand");
    const commandReward = command === undefined ? 0 : this.#reward(command, -1);
    return {
      rewards: [...this.#touchRewards(), ...this.#placeRewards()],
      quits,
      deathReward: ending === undefined ? 0 : document.number(ending, "rewardForDeath", 0),
      ticksPerStep,
      stepReward: commandReward + this.#rewardPerTick() * ticksPerStep,
      limit: this.#limit(rewardForEnd),
    };
  }

  #producer(name: string): Element | undefined {
    const producer = this.document.child(this.agent, name);
    if (producer !== undefined && this.document.number(producer, "dimension", 0) !== 0) {
      const hint = "Remove the dimension: an agent here learns from one number.";
      throw this.document.fault(producer, "pays in a dimension other than 0", hint);
    }
    return producer;
  }

  #reward(element: Element, fallback?: number): number {
    if (this.document.text(element, "distribution", "") !== "") {
      throw this.document.fault(element, "shares its reward among agents", "Remove distribution.");
    }
    return this.document.number(element, "reward", fallback);
  }

  #rewardPerTick(): number {
    const timer = this.#producer("RewardForTimeTaken");
    if (timer === undefined) {
      return 0;
    }
    this.document.choice(timer, "density", ["PER_TICK"]);
    // Malmo ignores it too, at this density.
    this.document.allow(timer, "initialReward");
    return this.document.number(timer, "delta");
  }

  #touchRewards(): RewardRule[] {
    const { document } = this;
    const blocks = document.children(this.#producer("RewardForTouchingBlockType"), "Block");
    return blocks.map((element, index) => {
      const rule = { applies: this.#touching(element), reward: this.#reward(element) };
      const behaviour = document.choice(element, "behaviour", BEHAVIOURS);
      const wait = Math.floor(document.number(element, "cooldownInMs", 1000) / this.msPerStep) + 1;
      const cooldown = behaviour === "oncePerTimeSpan" ? wait : FOR_EVER;
      const prize = { name: `taken_block${index}`, reward: rule.reward, cooldown };
      if (behaviour === "oncePerBlock") {
        const nameAt = ([x, , z]: Point): string => `${prize.name}_x${x}_z${z}`;
        return { ...rule, prizeAt: (place) => ({ ...prize, name: nameAt(place) }) };
      }
      return behaviour === "constant" ? rule : { ...rule, prizeAt: () => prize };
    });
  }

  #placeRewards(): RewardRule[] {
    const markers = this.document.children(this.#producer("RewardForReachingPosition"), "Marker");
    return markers.map((element, index) => {
      const rule = { applies: this.#near(element), reward: this.#reward(element) };
      const prize = { name: `taken_marker${index}`, reward: rule.reward, cooldown: FOR_EVER };
      return this.document.flag(element, "oneshot", true)
        ? { ...rule, prizeAt: () => prize }
        : rule;
    });
  }

  #quitTriggers(): (readonly [Element, Trigger])[] {
    const { document, agent } = this;
    const onTouch = document.child(agent, "AgentQuitFromTouchingBlockType");
    const onArrival = document.child(agent, "AgentQuitFromReachingPosition");
    return [
      ...document.children(onTouch, "Block").map((one) => [one, this.#touching(one)] as const),
      ...document.children(onArrival, "Marker").map((one) => [one, this.#near(one, 0.5)] as const),
    ];
  }

  #touching(element: Element): Trigger {
    const { document } = this;
    const list = (attribute: string, fallback?: string): string[] =>
      document.text(element, attribute, fallback).split(/\s+/).filter(Boolean);
    const types = list("type").map((type) => checkedType(document, element, type));
    const [colours, variants] = [list("colour", ""), list("variant", "")];
    const fits = (wanted: string[], value = ""): boolean =>
      wanted.length === 0 || wanted.includes(value);
    // A block that can be dyed is white until it is.
    return ({ blocks }) =>
      blocks.some(
        ({ type, colour = "WHITE", variant }) =>
          types.includes(type) && fits(colours, colour) && fits(variants, variant),
      );
  }

  #near(element: Element, defaultTolerance?: number): Trigger {
    const along = (axis: string): number => this.document.number(element, axis);
    const [atX, atY, atZ] = [along("x"), along("y"), along("z")];
    const tolerance = this.document.number(element, "tolerance", defaultTolerance);
    // The agent stands in the middle of its block.
    return ({ place: [x, y, z] }) => Math.hypot(x + 0.5 - atX, y - atY, z + 0.5 - atZ) <= tolerance;
  }

  #limit(rewardForEnd: (quit: Element) => number): World["limit"] {
    const { document, server, agent } = this;
    const timers = [
      ...document.children(agent, "AgentQuitFromTimeUp"),
      ...document.children(server, "ServerQuitFromTimeUp"),
    ];
    const limits = timers.map((element) => ({
      element,
      steps: Math.ceil(document.number(element, "timeLimitMs") / this.msPerStep),
    }));
    const quota = document.child(agent, "AgentQuitFromReachingCommandQuota");
    if (quota !== undefined) {
      limits.unshift({ element: quota, steps: document.integer(quota, "total") });
    }
    const [first] = limits
      .map((limit) => ({ ...limit, reward: rewardForEnd(limit.element) }))
      .sort((one, other) => one.steps - other.steps);
    if (first === undefined) {
      document.warn(
        server,
        `has no time limit, so episodes are cut at ${STEPS_WITHOUT_LIMIT} steps`,
      );
      return { steps: STEPS_WITHOUT_LIMIT, reward: 0 };
    }
    if (first.steps < 1) {
      throw document.fault(first.element, "leaves no time for a step", "Raise the limit.");
    }
    return { steps: first.steps, reward: first.reward };
  }
}
