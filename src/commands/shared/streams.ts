import { Writable } from "node:stream";
import { escapeControls } from "../../support/errors.js";
import { openOutput } from "../../support/files.js";

/** Resolves once the system has taken the text, and rejects if it cannot. */
export async function print(text: string): Promise<void> {
  const output = await openOutput("-");
  await output.write(text);
}

export function printJson(document: unknown): Promise<void> {
  // JSON leaves some control characters raw; their escapes read back as the same text.
  return print(`${escapeWithinLines(JSON.stringify(document, null, 2))}\n`);
}

/** Text that a user's data decides: exact in a pipe or a file, made harmless in a terminal. */
export function printText(text: string): Promise<void> {
  return print(process.stdout.isTTY ? escapeWithinLines(text) : text);
}

/** Standard output for a user's data: exact in a pipe or a file, made harmless in a terminal. */
export function dataOutput(): Writable {
  if (!process.stdout.isTTY) {
    return process.stdout;
  }
  return new Writable({
    write(chunk: Buffer, _encoding, done): void {
      process.stdout.write(escapeWithinLines(chunk.toString()), done);
    },
  });
}

/** A progress bar would then be drawn among the rows. */
export function rowsGoToTerminal(out = "-"): boolean {
  return out === "-" && process.stdout.isTTY === true;
}

/** A failed write is handled where it is awaited. Its error event must not end the process. */
export function silenceStreamErrorEvents(): void {
  for (const stream of [process.stdout, process.stderr]) {
    // oclif's own listener throws.
    stream.removeAllListeners("error");
    stream.on("error", () => {});
  }
}

function escapeWithinLines(text: string): string {
  return text.split("\n").map(escapeControls).join("\n");
}
