import { createHash } from "node:crypto";
import { constants, type Stats } from "node:fs";
import {
  access,
  type FileHandle,
  open,
  readFile,
  realpath,
  rename,
  rm,
  stat,
} from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { Writable } from "node:stream";
import { UserError } from "./errors.js";
import { createHeldFile } from "./held-file.js";

const KEY_DIGITS = 12;

type Action = "read" | "write";
type Explanation = readonly [code: string, message: string, hint: string];

/** Somewhere to write piece by piece. End it with one of `commit` and `abandon`. */
export interface Output {
  write(data: string | Uint8Array): Promise<void>;
  /** Writes over the first bytes. Only a regular file allows it. */
  rewriteStart(data: Uint8Array): Promise<void>;
  /** Puts a file in place under its name. */
  commit(): Promise<void>;
  /** Discards a file and leaves any earlier one untouched. Does nothing after `commit`. */
  abandon(): Promise<void>;
}

function explain(systemCode: string, action: Action): Explanation {
  switch (systemCode) {
    case "ENOENT":
    case "ENOTDIR":
      return action === "read"
        ? ["file-not-found", "no such file", "Check the path and its spelling."]
        : ["folder-not-found", "its folder does not exist", "Create it, or choose another path."];
    case "EISDIR":
      return ["not-a-file", "this is a folder, not a file", "Give the path of a file."];
    case "EACCES":
    case "EPERM":
    case "EROFS":
      return [
        "permission-denied",
        `no permission to ${action} here`,
        "Change the permissions, or choose another path.",
      ];
    case "ENOSPC":
    case "EDQUOT":
      return ["disk-full", "the disk is full", "Free some space, or choose another disk."];
    case "ENAMETOOLONG":
      return ["file-error", "the name is too long", "Choose a shorter one."];
    case "EFBIG":
      return [
        "disk-full",
        "the file is larger than the system allows",
        "Raise the limit (`ulimit -f`), or choose another disk.",
      ];
    default:
      return ["file-error", `cannot ${action} it (${systemCode})`, "Check the path and the disk."];
  }
}

function explained(systemCode: string, file: string, action: Action, cause?: unknown): UserError {
  const [code, message, hint] = explain(systemCode, action);
  return new UserError({ code, message, hint, at: { file }, cause });
}

/** A failed system call on a user's file as a `UserError`. Any other error is returned as it is. */
export function fileError(error: unknown, file: string, action: Action): unknown {
  if (error instanceof Error && "syscall" in error && "code" in error) {
    return explained(String(error.code), file, action, error);
  }
  return error;
}

async function attempt<Result>(
  file: string,
  action: Action,
  work: Promise<Result>,
): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    throw fileError(error, file, action);
  }
}

export function readUserFile(path: string): Promise<Buffer> {
  return attempt(path, "read", readFile(path));
}

interface OutputPlace {
  readonly destination: string;
  readonly existing: Stats | undefined;
  /** Such as /dev/null, or a named pipe. */
  readonly isDevice: boolean;
}

/** Follows links, so that replacing a file does not replace the link to it. */
export async function locateOutput(path: string): Promise<OutputPlace> {
  const existing = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENAMETOOLONG") {
      throw fileError(error, path, "write");
    }
    return undefined;
  });
  if (existing?.isDirectory() === true || path.endsWith("/")) {
    throw explained("EISDIR", path, "write");
  }
  const isFile = existing?.isFile() === true;
  const destination = isFile ? await realpath(path) : path;
  return { destination, existing, isDevice: existing !== undefined && !isFile };
}

/** Refuses a path that cannot be written, before long work depends on it. */
export async function checkWritable(path: string): Promise<void> {
  if ((await locateOutput(path)).isDevice) {
    await attempt(path, "write", access(path, constants.W_OK));
    return;
  }
  const output = await openFileOutput(path);
  await output.abandon();
}

/** A name in the same folder that follows from the file's, and is never too long. */
export function hiddenBeside(file: string, ending: string): string {
  const key = createHash("sha256").update(basename(file)).digest("hex").slice(0, KEY_DIGITS);
  return join(dirname(file), `.lathe-${key}${ending}`);
}

/** Whether this names one of Lathe's own locks or temporary files. */
export function isWorkingFile(name: string): boolean {
  return /^\.lathe-\w+\.(lock|tmp)$/.test(name);
}

/** Takes the first name that no living writer holds, so what killed ones leave does not pile up. */
async function createTemporary(destination: string, mode?: number): Promise<[string, FileHandle]> {
  for (let slot = 0; ; slot++) {
    const temporary = hiddenBeside(destination, `_${slot}.tmp`);
    const handle = await createHeldFile(temporary, mode);
    if (typeof handle !== "string") {
      return [temporary, handle];
    }
  }
}

/** Writes under a temporary name, which `commit` syncs and renames. */
async function openFileOutput(path: string): Promise<Output> {
  const { destination, existing, isDevice } = await locateOutput(path);
  if (isDevice) {
    return openDeviceOutput(path);
  }
  const creation = createTemporary(destination, existing?.mode);
  const [temporary, handle] = await attempt(path, "write", creation);
  // Afterwards the temporary name may be another writer's.
  let isSettled = false;
  const abandon = async (): Promise<void> => {
    if (!isSettled) {
      isSettled = true;
      await rm(temporary, { force: true }).finally(() => handle.close());
    }
  };
  return {
    write: (data) => attempt(path, "write", handle.writeFile(data)),
    async rewriteStart(data): Promise<void> {
      await attempt(path, "write", handle.write(data, 0, data.length, 0));
    },
    async commit(): Promise<void> {
      try {
        await handle.sync();
        // While it is still held, or another writer would take it for abandoned.
        await rename(temporary, destination);
        isSettled = true;
        await handle.close();
      } catch (error) {
        await abandon();
        throw fileError(error, path, "write");
      }
    },
    abandon,
  };
}

function notRewritable(file: string): UserError {
  return new UserError({
    code: "bad-output",
    at: { file },
    message: "this format's header is written last, which a pipe or a device does not allow",
    hint: "Write to a regular file.",
  });
}

/** A device or a named pipe is written in place: a rename would replace it with a file. */
async function openDeviceOutput(path: string): Promise<Output> {
  const handle = await attempt(path, "write", open(path, "w"));
  return {
    write: (data) => attempt(path, "write", handle.writeFile(data)),
    rewriteStart: () => Promise.reject(notRewritable(path)),
    commit: () => handle.close(),
    abandon: () => handle.close(),
  };
}

/** Writes to a stream such as standard output, which stays open. What was written stands. */
function streamOutput(stream: Writable): Output {
  return {
    write: (data) =>
      new Promise((resolve, reject) => {
        // A failed write also emits an error, which would end the process if nobody listened.
        stream.once("error", reject);
        stream.write(data, (error) => {
          if (error) {
            reject(error);
            return;
          }
          stream.off("error", reject);
          resolve();
        });
      }),
    rewriteStart: () => Promise.reject(notRewritable("-")),
    commit: () => Promise.resolve(),
    abandon: () => Promise.resolve(),
  };
}

/** A file output, or `stdout` when the path is absent or `-`. */
export async function openOutput(path: string | undefined, stdout?: Writable): Promise<Output> {
  if (path === undefined || path === "-") {
    return streamOutput(stdout ?? process.stdout);
  }
  return openFileOutput(path);
}

/** Replaces a file whole or not at all. */
export async function writeFileAtomically(path: string, data: string | Uint8Array): Promise<void> {
  const output = await openFileOutput(path);
  try {
    await output.write(data);
    await output.commit();
  } finally {
    await output.abandon();
  }
}
