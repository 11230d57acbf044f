// A module compiled by Apache TVM. It is native code, so it runs in a child process, under the
// user's own Python and TVM. python/tvm_host.py is the other end.

import { spawn } from "node:child_process";
import { access } from "node:fs/promises";
import { resolve } from "node:path";
import type { Readable } from "node:stream";
import { npz } from "../../ndarray/files/npz.js";
import { NDArray } from "../../ndarray/ndarray.js";
import { escapeControls, quote, UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import { packagePath } from "../../support/package-root.js";
import type { OpenRuntime, Tensors } from "./runtime.js";

const LENGTH_BYTES = 8;
const KEPT_ERROR_CHARACTERS = 4000;
const INSTALL_HINT =
  "Run `pip install apache-tvm`. LATHE_PYTHON names the Python that has it; the default is python3.";

async function* messagesIn(stream: Readable): AsyncGenerator<Buffer, undefined> {
  let chunks: Buffer[] = [];
  let held = 0;
  let needed: number | undefined;
  for await (const chunk of stream) {
    chunks.push(chunk);
    held += chunk.length;
    if (needed === undefined && held >= LENGTH_BYTES) {
      needed = LENGTH_BYTES + Number(Buffer.concat(chunks).readBigUInt64LE());
    }
    // The host answers one request at a time, so no chunk spans two messages.
    if (held === needed) {
      yield Buffer.concat(chunks).subarray(LENGTH_BYTES);
      [chunks, held, needed] = [[], 0, undefined];
    }
  }
}

function failure(file: string, python: string, reason: string): UserError {
  if (/^ModuleNotFoundError|^spawn /.test(reason)) {
    const message = `--runtime tvm needs Apache TVM, and ${quote(python)} failed: ${escapeControls(reason)}`;
    return new UserError({ code: "missing-runtime", message, hint: INSTALL_HINT });
  }
  return new UserError({
    code: "runtime-failed",
    at: { file },
    message: `TVM failed: ${escapeControls(reason)}`,
    hint: "Give a library that this TVM exported, and arrays of the shapes and types that it was compiled for.",
  });
}

export const openTvm: OpenRuntime = async (file, { threads }) => {
  await access(file).catch((error: unknown) => {
    throw fileError(error, file, "read");
  });
  const python = process.env.LATHE_PYTHON || "python3";
  const child = spawn(python, [packagePath("python", "tvm_host.py"), resolve(file)], {
    stdio: ["pipe", "ignore", "pipe", "pipe"],
    env: { ...process.env, ...(threads && { TVM_NUM_THREADS: String(threads) }) },
  });
  let errors = "";
  child.stderr?.on("data", (chunk: Buffer) => {
    errors = (errors + chunk).slice(-KEPT_ERROR_CHARACTERS);
  });
  // A host that has died is reported by the reply that never comes.
  child.stdin?.on("error", () => {});
  const ending = new Promise<string>((settle) => {
    child.once("error", ({ message }) => settle(message));
    child.once("close", (status, signal) => {
      const lastLine = errors.trim().split("\n").at(-1);
      settle(signal === null ? lastLine || `exit status ${status}` : `it ended with ${signal}`);
    });
  });
  const replies = messagesIn(child.stdio[3] as Readable);
  const nextReply = async (): Promise<Buffer> => {
    const reply = await replies.next().catch(() => undefined);
    if (reply?.value === undefined) {
      throw failure(file, python, await ending);
    }
    return reply.value;
  };

  return {
    inputNames: JSON.parse((await nextReply()).toString()),
    async run(feeds): Promise<Tensors> {
      const request = npz.encode(feeds, { file }, {});
      const length = Buffer.alloc(LENGTH_BYTES);
      length.writeBigUInt64LE(BigInt(request.length));
      child.stdin?.write(length);
      child.stdin?.write(request);
      const arrays = npz.decode(await nextReply(), { file }, {});
      return new Map([...arrays].map(([name, array]) => [name, new NDArray(array).copy()]));
    },
    async close(): Promise<void> {
      child.kill();
      await replies.return(undefined);
      await ending;
    },
  };
};
