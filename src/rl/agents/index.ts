import { Registry } from "../../support/registry.js";
import type { AgentDefinition } from "./agent.js";

export const agents = new Registry<AgentDefinition>("agent", []);
