import * as z from "zod";
import type {
  Action,
  Environment,
  EnvironmentDefinition,
  Observation,
  Spaces,
  Step,
} from "../environment.js";

/** The rules of a built-in environment, without its clock. */
export interface Simulation extends Spaces {
  start(seed: number): void;
  /** Gives the reward. */
  move(action: Action): number;
  isOver(): boolean;
  observe(into: Float32Array): void;
  draw(): readonly string[];
}

class TimedSimulation implements Environment {
  readonly observations: Spaces["observations"];
  readonly actions: Spaces["actions"];
  private readonly observation: Float32Array;
  private steps = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly timeLimit: number,
  ) {
    this.observations = simulation.observations;
    this.actions = simulation.actions;
    this.observation = new Float32Array(this.observations.shape[0] ?? 0);
  }

  reset(seed: number): Observation {
    this.steps = 0;
    this.simulation.start(seed);
    this.simulation.observe(this.observation);
    return this.observation;
  }

  step(action: Action): Step {
    const { simulation, observation } = this;
    const reward = simulation.move(action);
    simulation.observe(observation);
    this.steps++;
    const truncated = this.steps >= this.timeLimit;
    return { observation, reward, terminated: simulation.isOver(), truncated };
  }

  render(): readonly string[] {
    return this.simulation.draw();
  }

  close(): void {}
}

export function defineSimulation(definition: {
  readonly name: string;
  readonly description: string;
  readonly timeLimit: number;
  create(): Simulation;
}): EnvironmentDefinition<{ timeLimit: number }> {
  return {
    name: definition.name,
    description: definition.description,
    options: z.strictObject({
      timeLimit: z
        .int()
        .positive()
        .default(definition.timeLimit)
        .describe("An episode is cut after this many steps."),
    }),
    open: async ({ timeLimit }) => new TimedSimulation(definition.create(), timeLimit),
  };
}

export function namedObservations(names: readonly string[]): Spaces["observations"] {
  return { shape: [names.length], dtype: "float32", names };
}

export function namedActions(names: readonly string[]): Spaces["actions"] {
  return { kind: "discrete", count: names.length, names };
}
