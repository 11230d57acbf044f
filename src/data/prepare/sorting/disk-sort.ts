import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DuckDBAppender, DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { escapeControls, UserError } from "../../../support/errors.js";
import { missingPackage } from "../../../support/missing-package.js";
import { TemporaryFile } from "../../../support/temporary-file.js";
import { makeScratchFolder, removeScratchFolder } from "./scratch-folder.js";
import type { StoredEntry } from "./sorter.js";

/** DuckDB cannot merge its runs in much less. */
const LEAST_MEMORY_BYTES = 64 * 2 ** 20;

// The only SQL there is. Users' text reaches DuckDB as appended values alone.
const CREATE =
  "CREATE TABLE entries (sort_key VARCHAR, sort_rank VARCHAR, start DOUBLE, size DOUBLE)";
const SELECT =
  "SELECT sort_key, sort_rank, start, size FROM entries ORDER BY sort_key, sort_rank, start";

const PENDING_BYTES = 2 ** 20;

/**
 * Sorts more entries than memory holds. DuckDB gets only the keys, because its merge needs memory
 * in proportion to a row's width; the items wait in a file, in the order of their arrival.
 */
export class DiskSort {
  readonly #items = new TemporaryFile();
  #pending: string[] = [];
  #bytes = 0;
  #arrivals = 0;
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
    const size = Buffer.byteLength(json);
    try {
      this.appender.appendVarchar(key);
      this.appender.appendVarchar(rank);
      this.appender.appendDouble(this.#bytes);
      this.appender.appendDouble(size);
      this.appender.endRow();
    } catch (error) {
      throw explain(error);
    }
    this.#pending.push(json);
    this.#bytes += size;
    this.#arrivals += 1;
    if (this.#bytes - this.#items.bytes > PENDING_BYTES) {
      this.#flush();
    }
  }

  #flush(): void {
    this.#items.append(Buffer.from(this.#pending.join("")));
    this.#pending = [];
  }

  *#withItems(rows: readonly (readonly unknown[])[]): Generator<StoredEntry, void> {
    for (const [key, rank, start, size] of rows) {
      const json = this.#items.read(Number(start), Number(size)).toString();
      yield { key: String(key), rank: String(rank), json };
    }
  }

  async *sorted(signal?: AbortSignal): AsyncGenerator<Iterable<StoredEntry>, void> {
    this.#flush();
    const interrupt = (): void => this.connection.interrupt();
    signal?.addEventListener("abort", interrupt);
    try {
      signal?.throwIfAborted();
      this.appender.closeSync();
      const result = await this.connection.stream(SELECT);
      let count = 0;
      for await (const rows of result.yieldRows()) {
        count += rows.length;
        yield this.#withItems(rows);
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
      this.#items.close();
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
    const message =
      "the rows do not fit in the memory limit, and DuckDB, which sorts them on disk, cannot be loaded";
    throw missingPackage(message, cause, "Raise --memory-limit");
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
