import { stat } from "node:fs/promises";
import { UserError } from "../support/errors.js";
import { type ConfigRequest, isConfigFile, readConfig, readDataFlags } from "./request.js";
import type { ConfigSource } from "./source.js";

/** A JSON or YAML file beyond this is data, and is not read whole to find that out. */
const LARGEST_CONFIG_BYTES = 256 * 1024;

/** Like `readConfig`, for a command that needs no target and so must tell data by its content. */
export async function readConfigOrData(request: ConfigRequest): Promise<ConfigSource> {
  return (await namesConfig(request)) ? readConfig(request) : readDataFlags(request);
}

async function namesConfig({ source, data }: ConfigRequest): Promise<boolean> {
  const found = isConfigFile(source) ? await stat(source).catch(() => undefined) : undefined;
  if (found?.isFile() !== true || found.size > LARGEST_CONFIG_BYTES) {
    return false;
  }
  try {
    const config = await readConfig({ source });
    return data !== undefined || config.isWritten(["data", "path"]) || config.isWritten(["target"]);
  } catch (error) {
    if (error instanceof UserError) {
      // The data's reader reports a broken file just as well.
      return false;
    }
    throw error;
  }
}
