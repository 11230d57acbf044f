// Apart from the network's builder, which `predict` does not load.

/** The stored graph's input: [batch, …shape], of the observations' own type. */
export const OBSERVATION = "observation";
/** Its output for discrete actions: [batch, actions]. The first maximum is the greedy action. */
export const SCORES = "scores";
/** Its output for continuous actions: [batch, size], within the bounds. */
export const ACTION = "action";
