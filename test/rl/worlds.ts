import { environments } from "../../src/rl/environments/index.js";

/** Inlines and opens an environment as a run does, and gives its warnings too. */
export async function openWorld(name, given) {
  const { entry, options } = environments.resolve({ [name]: given });
  const warnings = [];
  const inlined = await entry.inline(options, {
    filePath: () => given.file,
    onWarning: ({ message }) => warnings.push(message),
  });
  const world = await entry.open(entry.options.parse(inlined), {
    filePath() {
      throw new Error("an inlined environment needs no file");
    },
  });
  return { world, warnings, inlined };
}

/** One episode of actions, given by name. The observations are copies. */
export function play(world, actions, seed = 1) {
  world.reset(seed);
  return actions.map((name) => {
    const step = world.step(world.actions.names.indexOf(name));
    return { ...step, observation: step.observation.slice() };
  });
}

export const rewardsOf = (steps) => steps.map(({ reward }) => reward);

/** The fewest steps to an end that pays, by breadth-first search over what the agent sees. */
export function shortestSafePath(world) {
  const seen = new Set();
  const paths = [[]];
  for (const path of paths) {
    for (const action of world.actions.names) {
      const longer = [...path, action];
      const { observation, reward, terminated } = play(world, longer).at(-1);
      if (terminated && reward > 0) {
        return longer;
      }
      if (!terminated && !seen.has(observation.join())) {
        seen.add(observation.join());
        paths.push(longer);
      }
    }
  }
  throw new Error("no path leads to a goal");
}
