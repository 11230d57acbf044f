import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";

export interface Server {
  readonly child: ChildProcess;
  readonly predictUrl: URL;
}

/** Runs Node on a program that announces its address as `lathe serve --json` does. */
export async function startServer(args: readonly string[]): Promise<Server> {
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  const [announcement] = await once(child.stdout, "data");
  return { child, predictUrl: new URL("/predict", JSON.parse(announcement).url) };
}
