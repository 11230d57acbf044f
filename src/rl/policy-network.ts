import type { Spaces } from "./environments/environment.js";

/** The keys of `training` that an agent reads. */
export interface TrainingSettings {
  readonly steps: number;
}

/** The user's layers with an agent's heads on them. */
export interface PolicyNetwork {
  readonly spaces: Spaces;
}
