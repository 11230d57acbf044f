import * as z from "zod";
import { UserError } from "../support/errors.js";
import { withPipeline } from "./included.js";
import {
  type ConfigRequest,
  isConfigFile,
  peekAtConfig,
  readConfig,
  readDataFlags,
} from "./request.js";
import type { ConfigSource } from "./source.js";

/** Like `readConfig`, for a command that needs no target and so must tell data by its content. */
export async function readConfigOrData(request: ConfigRequest): Promise<ConfigSource> {
  return (await namesConfig(request)) ? readConfig(request) : withPipeline(readDataFlags(request));
}

async function namesConfig({ source, data }: ConfigRequest): Promise<boolean> {
  if (!isConfigFile(source) || data !== undefined) {
    return isConfigFile(source);
  }
  const config = await peekAtConfig(source);
  if (config === undefined) {
    return false;
  }
  refusePolicyConfig(config, source);
  return config.isWritten(["data", "path"]) || config.isWritten(["target"]);
}

/** It has neither key of a config with data, and would otherwise be read as a table of one row. */
function refusePolicyConfig(config: ConfigSource, file: string): void {
  if (!config.isWritten(["task"])) {
    return;
  }
  if (config.parse(z.looseObject({ task: z.unknown() })).task === "reinforcement") {
    throw new UserError({
      code: "no-data",
      at: { file },
      message: "this config names no data, since its policy learns by playing",
      hint: "Give a data file, or see the environment and the agent with `lathe check`.",
    });
  }
}
