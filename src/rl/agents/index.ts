import { Registry } from "../../support/registry.js";
import type { AgentDefinition } from "./agent.js";
import { dqn } from "./dqn/index.js";

export const agents = new Registry<AgentDefinition>("agent", [dqn]);
