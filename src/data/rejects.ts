import { open, stat } from "node:fs/promises";
import { UserError } from "../support/errors.js";
import { fileError, type Output, openOutput } from "../support/files.js";
import { DataLog, type RejectsSink, type RowProblem } from "./log.js";
import { csv } from "./writers/csv.js";

const NAMES = ["file", "line", "column", "code", "reason", "row"];

/** Writes rows as they are left out. Those that come during one write share the next. */
class RejectsFile implements RejectsSink {
  readonly #format = csv({ names: NAMES }, new DataLog());
  readonly #verbatim = csv({ names: [], verbatim: true }, new DataLog());
  #waiting = this.#format.header;
  #writing: Promise<void> | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(
    readonly path: string,
    private readonly output: Output,
  ) {}

  add({ at, code, message, cells }: RowProblem): void {
    if (this.#failure !== undefined) {
      throw this.#failure.error;
    }
    const row = cells?.map(this.#verbatim.text).join(",") ?? "";
    const entry = [at.file ?? "", String(at.line ?? ""), at.column ?? "", code, message, row];
    this.#waiting += this.#format.row(entry.map(this.#format.text));
    this.#writing ??= this.#drain();
  }

  async commit(): Promise<void> {
    await this.#writing;
    if (this.#failure !== undefined) {
      throw this.#failure.error;
    }
    await this.output.write(this.#waiting);
    await this.output.commit();
  }

  async abandon(): Promise<void> {
    await this.#writing;
    await this.output.abandon();
  }

  async #drain(): Promise<void> {
    try {
      while (this.#waiting !== "") {
        const text = this.#waiting;
        this.#waiting = "";
        await this.output.write(text);
      }
    } catch (error) {
      this.#failure = { error };
    }
    this.#writing = undefined;
  }
}

/**
 * Runs `work` with a rejects file, if a path is given. The file is also kept when the work fails
 * for want of rows, since it then holds the reasons.
 */
export async function withRejects<Result>(
  path: string | undefined,
  work: (rejects: RejectsSink | undefined) => Promise<Result>,
): Promise<Result> {
  if (path === undefined) {
    return work(undefined);
  }
  if (path === "-") {
    throw new UserError({
      code: "bad-output",
      message: "rejected rows cannot go to standard output, which carries the results",
      hint: "Give a file name, such as rejects.csv.",
    });
  }
  await refuseOtherFile(path);
  const file = new RejectsFile(path, await openOutput(path));
  try {
    const result = await work(file);
    await file.commit();
    return result;
  } catch (error) {
    if (error instanceof UserError && error.code === "no-rows") {
      await file.commit();
    }
    throw error;
  } finally {
    await file.abandon();
  }
}

/** Only an earlier rejects file is replaced, so a slip of the name cannot cost data or a model. */
async function refuseOtherFile(path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isFile() !== true || existing.size === 0) {
    return;
  }
  const header = Buffer.from(NAMES.join(","));
  const handle = await open(path).catch((error: unknown) =>
    Promise.reject(fileError(error, path, "read")),
  );
  const start = await handle.read(Buffer.alloc(header.length)).finally(() => handle.close());
  if (!start.buffer.equals(header)) {
    throw new UserError({
      code: "bad-output",
      at: { file: path },
      message: "the rejected rows would replace this file, which is not a rejects file",
      hint: "Give the rejects file another name.",
    });
  }
}
