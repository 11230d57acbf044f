// Fetched copies on disk, one file for each URL.

import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import * as z from "zod";
import { cachePath } from "../../../support/cache-folder.js";
import { writeFileAtomically } from "../../../support/files.js";
import { sha256 } from "../../../support/sha256.js";
import type { Answer } from "./request.js";

const storedCopy = z.object({
  version: z.literal(1),
  fetchedAt: z.number(),
  status: z.int(),
  type: z.string(),
  location: z.string().optional(),
  body: z.base64(),
});

function pathOf(url: URL): string {
  return cachePath("pages", `${sha256(url.href)}.json`);
}

/** Undefined if there is none, or it is too old or damaged. */
export async function readCopy(url: URL, mostSeconds: number): Promise<Answer | undefined> {
  try {
    const { fetchedAt, body, ...copy } = storedCopy.parse(
      JSON.parse(await readFile(pathOf(url), "utf8")),
    );
    const age = (Date.now() - fetchedAt) / 1000;
    return age >= 0 && age < mostSeconds
      ? { ...copy, body: Buffer.from(body, "base64") }
      : undefined;
  } catch {
    return undefined;
  }
}

/** Tells whether it could. */
export async function keepCopy(
  url: URL,
  { status, type, location, body }: Answer,
): Promise<boolean> {
  const copy = { version: 1, fetchedAt: Date.now(), status, type, location };
  try {
    await mkdir(dirname(pathOf(url)), { recursive: true, mode: 0o700 });
    await writeFileAtomically(
      pathOf(url),
      JSON.stringify({ ...copy, body: body.toString("base64") }),
    );
    return true;
  } catch {
    return false;
  }
}
