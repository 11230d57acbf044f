import { withPipeline } from "./included.js";
import {
  type ConfigRequest,
  hasAnyKey,
  isConfigFile,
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
  return hasAnyKey(source, [["data", "path"], ["target"]]);
}
