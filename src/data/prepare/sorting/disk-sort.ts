import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DuckDBAppender, DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { escapeControls, UserError } from "../../../support/errors.js";
import { makeScratchFolder, removeScratchFolder } from "./scratch-folder.js";
import type { StoredEntry } from "./sorter.js";

/** DuckDB cannot merge its runs in much less. */
const LEAST_MEMORY_BYTES = 64 * 2 ** 20;

// The only SQL there is. Users' text reaches DuckDB as appended values alone.
const CREATE =
  "CREATE TABLE entries (sort_key VARCHAR, sort_rank VARCHAR, arrival BIGINT, item VARCHAR)";
const SELECT =
  "SELECT sort_key, sort_rank, item FROM entries ORDER BY sort_key, sort_rank, arrival";

/** Sorts more entries than memory holds, in DuckDB. */
export class DiskSort {
  #arrivals = 0n;
  #isClosed = false;

  private constructor(
    private readonly folder: string,
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
    private readonly appender: DuckDBAppender,
  ) {}

  static async open(memoryLimit: number): Promise<DiskSort> {
    const { DuckDBInstance } = await loadDuckDb();
    let folder: string | undefined;
    try {
      folder = makeScratchFolder();
      const instance = await DuckDBInstance.create(":memory:", {
        temp_directory: join(folder, "spill"),
        memory_limit: `${Math.floor(Math.max(memoryLimit, LEAST_MEMORY_BYTES))}B`,
        // Each thread needs buffers of its own, and reading the rows is the slower part anyway.
        threads: "1",
        autoinstall_known_extensions: "false",
        autoload_known_extensions: "false",
      });
      const connection = await instance.connect();
      await connection.run("SET enable_external_access = false");
      await connection.run(CREATE);
      return new DiskSort(folder, instance, connection, await connection.createAppender("entries"));
    } catch (error) {
      if (folder !== undefined) {
        removeScratchFolder(folder);
      }
      throw explain(error);
    }
  }

  append({ key, rank, json }: StoredEntry): void {
    try {
      this.appender.appendVarchar(key);
      this.appender.appendVarchar(rank);
      this.appender.appendBigInt(this.#arrivals++);
      this.appender.appendVarchar(json);
      this.appender.endRow();
    } catch (error) {
      throw explain(error);
    }
  }

  async *sorted(signal?: AbortSignal): AsyncGenerator<StoredEntry[], void> {
    const interrupt = (): void => this.connection.interrupt();
    signal?.addEventListener("abort", interrupt);
    try {
      signal?.throwIfAborted();
      this.appender.closeSync();
      const result = await this.connection.stream(SELECT);
      let count = 0n;
      for await (const rows of result.yieldRows()) {
        count += BigInt(rows.length);
        yield rows.map(([key, rank, json]) => ({
          key: String(key),
          rank: String(rank),
          json: String(json),
        }));
      }
      // A stream that fails part of the way can look like one that has ended.
      if (count !== this.#arrivals) {
        throw new Error(`the sort ended after ${count} of ${this.#arrivals} rows`);
      }
    } catch (error) {
      signal?.throwIfAborted();
      throw explain(error);
    } finally {
      signal?.removeEventListener("abort", interrupt);
    }
  }

  close(): void {
    if (this.#isClosed) {
      return;
    }
    this.#isClosed = true;
    try {
      this.connection.closeSync();
      this.instance.closeSync();
    } finally {
      removeScratchFolder(this.folder);
    }
  }
}

async function loadDuckDb(): Promise<typeof import("@duckdb/node-api")> {
  try {
    return await import("@duckdb/node-api");
  } catch (cause) {
    throw new UserError({
      code: "missing-package",
      message:
        "the rows do not fit in the memory limit, and DuckDB, which sorts them on disk, cannot be loaded",
      hint: "Raise --memory-limit, or install Lathe's optional packages: npm install --include=optional",
      cause,
    });
  }
}

function explain(cause: unknown): UserError {
  const [reason = ""] = (cause instanceof Error ? cause.message : String(cause)).split("\n");
  return new UserError({
    code: "no-temporary-space",
    at: { file: tmpdir() },
    message: `rows beyond the memory limit could not be sorted here (${escapeControls(reason)})`,
    hint: "Point TMPDIR at a writable folder with room, or raise --memory-limit.",
    cause,
  });
}
