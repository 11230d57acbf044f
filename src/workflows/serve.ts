import { unwatchFile, watchFile } from "node:fs";
import { basename } from "node:path";
import type { ModelDescription } from "../serve/inference/served-model.js";
import { quote, UserError, type Warning } from "../support/errors.js";
import { parseSize } from "../support/memory-limit.js";

export const DEFAULTS = { port: 8000, maxBody: "16MB", maxQueue: 4096 };
const WATCH_INTERVAL_MS = 500;

export interface ServeRequest {
  readonly model: string;
  /** 0 takes any free port. */
  readonly port?: number | undefined;
  readonly host?: string | undefined;
  /** The model's name in URLs. Defaults to its file's, without `.zip`. */
  readonly name?: string | undefined;
  readonly token?: string | undefined;
  /** Bytes, or a size such as `16MB`. */
  readonly maxBody?: number | string | undefined;
  readonly maxQueue?: number | undefined;
  /** Reloads whenever the file changes. */
  readonly watch?: boolean | undefined;
  readonly threads?: number | undefined;
  readonly plugin?: readonly string[] | undefined;
  readonly onReload?: ((model: ModelDescription) => void) | undefined;
  /** Told of a failed reload, of a bug, and of the first warning of each code about callers' data. */
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

export interface ServeResult extends Pick<ModelDescription, "task" | "weightsSha256"> {
  readonly url: string;
  readonly name: string;
  readonly warnings: readonly Warning[];
}

export interface RunningServer extends ServeResult {
  /** Reads the file again. Gives false, and keeps the model in use, if it cannot be loaded. */
  reload(): Promise<boolean>;
  /** Resolves when the requests under way have been answered. */
  close(): Promise<void>;
}

/** Resolves once the server listens. */
export async function serve(request: ServeRequest): Promise<RunningServer> {
  const { model: file, host, port = DEFAULTS.port, token, onWarning } = request;
  const { maxQueue = DEFAULTS.maxQueue, name = basename(file).replace(/\.zip$/i, "") } = request;
  const maxBody = bodyLimitOf(request.maxBody ?? DEFAULTS.maxBody);
  refuseUnfitToken(token);
  const [{ isLoopback, listen }, { Service }, { buildServer }] = await Promise.all([
    import("../serve/http.js"),
    import("../serve/service.js"),
    import("../serve/server.js"),
  ]);
  const service = await Service.start({ ...request, file, name, maxQueue, maxBody });
  const onBug = (error: unknown): void => {
    const details = error instanceof Error ? error.stack : error;
    onWarning?.({ code: "internal-error", message: `a bug in Lathe failed a request: ${details}` });
  };
  const listening = await listen(await buildServer(service, { host, token, onBug }), {
    host,
    port,
  });

  async function reload(): Promise<boolean> {
    try {
      const { description } = await service.reload();
      request.onReload?.(description);
      return true;
    } catch (error) {
      const message = `kept the model in use: ${(error as Error).message}`;
      onWarning?.({ code: "reload-failed", message });
      return false;
    }
  }
  // Polling follows renames and swapped links, and works on mounted volumes.
  const onChange = (): void => void reload();
  if (request.watch) {
    watchFile(file, { interval: WATCH_INTERVAL_MS }, onChange);
  }
  function close(): Promise<void> {
    unwatchFile(file, onChange);
    return listening.close();
  }

  const { task, weightsSha256 } = service.model.description;
  const message =
    "anyone who can reach this address can use the model; set LATHE_TOKEN to need a token";
  const warnings = isLoopback(host) || token !== undefined ? [] : [{ code: "no-token", message }];
  return { url: listening.url, name, task, weightsSha256, warnings, reload, close };
}

function bodyLimitOf(given: number | string): number {
  const bytes = typeof given === "number" || /^\d+$/.test(given) ? Number(given) : parseSize(given);
  if (!(bytes >= 1 && Number.isFinite(bytes))) {
    throw new UserError({
      code: "bad-usage",
      message: `the body limit ${quote(String(given))} is not a size`,
      hint: "Write a number and a unit, such as 500KB or 64MB.",
    });
  }
  return Math.floor(bytes);
}

/** An empty one most likely comes from a variable that was not set, and must not open the server. */
function refuseUnfitToken(token: string | undefined): void {
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw new UserError({
      code: "bad-usage",
      message: "the token is empty, or has characters that a header cannot carry",
      hint: "Use visible ASCII characters and no spaces, or leave the token out.",
    });
  }
}
