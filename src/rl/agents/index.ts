import { Registry } from "../../support/registry.js";
import { a2c, a3c, ppo } from "./actor-critic/index.js";
import type { AgentDefinition } from "./agent.js";
import { dqn } from "./dqn/index.js";

export const agents = new Registry<AgentDefinition>("agent", [dqn, a2c, a3c, ppo]);
