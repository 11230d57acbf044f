// Finds the files of `native` that a runner needs, so that a new kernel needs no entry here.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../support/package-root.js";

/** These name every kernel and routine. A runner has lists of its own. */
const REPLACED = ["kernels/catalogue.cpp", "kernels/simd/routines.cpp"];

const texts = new Map<string, string>();

export function readSource(file: string): string {
  const text = texts.get(file) ?? readFileSync(packagePath("native", file), "utf8");
  texts.set(file, text);
  return text;
}

/** The file, and all of the project's that it includes. */
export function includedBy(file: string): Set<string> {
  const found = new Set([file]);
  for (const one of found) {
    for (const [, header = ""] of readSource(one).matchAll(/^#include "(.+)"/gm)) {
      found.add(header);
    }
  }
  return found;
}

/** The sources, and those behind every header that they reach. */
export function withDependencies(sources: readonly string[]): string[] {
  const found = new Set(sources);
  for (const source of found) {
    for (const header of includedBy(source)) {
      const body = header.replace(/\.h$/, ".cpp");
      if (!REPLACED.includes(body) && existsSync(packagePath("native", body))) {
        found.add(body);
      }
    }
  }
  return [...found];
}

export function plannerOf(kernel: string): string {
  return `plan_${kernel.replace(/[A-Z]/g, "_$&").toLowerCase()}`;
}

export function sourceOf(kernel: string): string {
  const definition = `std::unique_ptr<Step> ${plannerOf(kernel)}(KernelCall&`;
  const source = readdirSync(packagePath("native", "kernels"))
    .filter((name) => name.endsWith(".cpp"))
    .map((name) => `kernels/${name}`)
    .find((file) => readSource(file).includes(definition));
  if (source === undefined) {
    throw new RangeError(`no source defines the kernel ${kernel}`);
  }
  return source;
}
