// Finds the label file of each series' file.

import { dirname } from "node:path";
import { entriesOf, expectFiles, factsOf } from "../../../support/data-files.js";
import { quote } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import { joinPath } from "../../../support/uri.js";
import type { DataLog } from "../../log.js";
import type { SourceOptions } from "../../source.js";
import { listFiles } from "../../source-files.js";
import { keysOfFiles } from "../layouts/file-keys.js";
import type { Reading } from "../layouts/layout.js";

type Rewrite = NonNullable<SourceOptions["rewrite"]>;

interface Named {
  readonly path: string;
  readonly key: string;
}

/** For each file its label file, or undefined. Files of either kind that lack a partner are named. */
export async function pairFiles(
  files: readonly Named[],
  { source, layout, context, log }: Reading,
): Promise<(string | undefined)[]> {
  const { rewrite, format } = layout.labels;
  if (context.labelsPath === undefined && rewrite !== undefined) {
    const expected = await listFiles({ ...source, rewrite }, context.resolvePath);
    const partners: (string | undefined)[] = [];
    await expectFiles(expected);
    for (const [index, path] of expected.entries()) {
      const file = itemAt(files, index);
      const isThere = path !== file.path && (await exists(path));
      partners.push(isThere ? path : rejectUnlabelled(file, `no label file ${quote(path)}`, log));
    }
    await rejectStrays(expected, rewrite, log);
    return partners;
  }
  const path = context.labelsPath ?? [];
  const paths = await listFiles({ path, format });
  const byKey = new Map(keysOfFiles(paths).map((key, index) => [key, itemAt(paths, index)]));
  const partners = files.map((file) => {
    return byKey.get(file.key) ?? rejectUnlabelled(file, "no label file of its name", log);
  });
  const paired = new Set(partners);
  for (const [key, stray] of byKey) {
    if (!paired.has(stray)) {
      rejectStray(stray, `there is no series ${quote(key)}`, log);
    }
  }
  return partners;
}

async function exists(path: string): Promise<boolean> {
  return (await factsOf(path)) !== undefined;
}

/** Label files beside the expected ones, whose series' file does not exist. */
async function rejectStrays(
  expected: readonly string[],
  { search, replace }: Rewrite,
  log: DataLog,
): Promise<void> {
  const known = new Set(expected);
  for (const folder of new Set(expected.map((path) => dirname(path)))) {
    const names = (await entriesOf(folder).catch(() => [])).map(({ name }) => name);
    for (const name of names.filter((one) => !/^(\.|~\$)/.test(one)).sort()) {
      const path = joinPath(folder, name);
      const found = replace === "" ? -1 : path.lastIndexOf(replace);
      const partner = path.slice(0, found) + search + path.slice(found + replace.length);
      const isOwn = found >= 0 && !known.has(path) && sameEnding(path, expected);
      if (isOwn && !(await exists(partner))) {
        rejectStray(path, `there is no file ${quote(partner)}`, log);
      }
    }
  }
}

function sameEnding(path: string, others: readonly string[]): boolean {
  return path.split(".").at(-1) === itemAt(others, 0).split(".").at(-1);
}

function rejectUnlabelled({ path, key }: Named, lack: string, log: DataLog): undefined {
  log.reject({
    code: "unpaired-file",
    at: { file: path },
    message: `series ${quote(key)} has ${lack}`,
    hint: "Add the label file, or check data.sequence.labels.",
  });
  return undefined;
}

function rejectStray(file: string, reason: string, log: DataLog): void {
  log.reject({
    code: "unpaired-file",
    at: { file },
    message: `this label file has no partner: ${reason}`,
    hint: "Add the series' file, or remove this one.",
  });
}
