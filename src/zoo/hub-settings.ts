// The environment variables that Hugging Face's own tools follow.

import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { UserError } from "../support/errors.js";

export function hubEndpoint(): string {
  return (process.env.HF_ENDPOINT || "https://huggingface.co").replace(/\/+$/, "");
}

export function isOffline(): boolean {
  return /^(1|on|yes|true)$/i.test(process.env.HF_HUB_OFFLINE ?? "");
}

/** How long the hub may take to say which revision is the newest. */
export function patienceInMilliseconds(): number {
  const seconds = Number(process.env.HF_HUB_ETAG_TIMEOUT);
  // A longer delay overflows a timer, which then fires at once.
  return Math.min(Math.ceil((seconds > 0 ? seconds : 10) * 1000), 2 ** 31 - 1);
}

/** From the environment, or from where `hf auth login` keeps it. */
export async function hubToken(): Promise<string | undefined> {
  const { HF_TOKEN, HF_TOKEN_PATH, HF_HOME, XDG_CACHE_HOME } = process.env;
  const home = HF_HOME || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "huggingface");
  const file = HF_TOKEN_PATH || join(home, "token");
  const token = (HF_TOKEN || (await readFile(file, "utf8").catch(() => ""))).trim();
  if (token !== "" && !/^hf_[\x21-\x7e]+$/.test(token)) {
    throw new UserError({
      code: "bad-token",
      message: `the token in ${HF_TOKEN ? "HF_TOKEN" : file} is not one of Hugging Face's`,
      hint: "Give one that starts with hf_, or none: public models need no token.",
    });
  }
  return token || undefined;
}
