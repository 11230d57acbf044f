// Runs the user's C++ compiler, and keeps what it compiles in the user's cache.

import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { installHint } from "../../engine/build-tools.js";
import { cachePath } from "../../support/cache-folder.js";
import { quote, UserError } from "../../support/errors.js";
import { fileError } from "../../support/files.js";
import { packagePath } from "../../support/package-root.js";
import { sha256 } from "../../support/sha256.js";
import { includedBy, readSource } from "./sources.js";

const run = promisify(execFile);
const LINES_OF_FAILURE = 20;

/** The first three decide the bits, and are those of native/CMakeLists.txt. */
const COMMON_FLAGS = [
  "-std=c++20",
  "-ffp-contract=off",
  "-fno-math-errno",
  "-DNDEBUG",
  "-fPIC",
  "-fvisibility=hidden",
  "-fvisibility-inlines-hidden",
  "-ffunction-sections",
  "-fdata-sections",
];

export interface Unit {
  /** From the folder `native`. */
  readonly source: string;
  readonly flags: readonly string[];
}

export class Toolchain {
  private constructor(
    private readonly program: string,
    private readonly version: string,
  ) {}

  /** The compiler that `CXX` names, or else the system's. */
  static async find(): Promise<Toolchain> {
    const { CXX } = process.env;
    for (const program of CXX ? [CXX] : ["c++", "g++", "clang++"]) {
      const answer = await run(program, ["--version"]).catch(() => undefined);
      if (answer !== undefined) {
        return new Toolchain(program, answer.stdout);
      }
    }
    const lack = CXX ? `CXX names ${quote(CXX)}, which does not run` : "none is installed";
    throw new UserError({
      code: "missing-build-tool",
      message: `a runner is built with a C++ compiler, and ${lack}`,
      hint: CXX ? "Set it to GCC or Clang, or unset it." : installHint(),
    });
  }

  async call(args: readonly string[], cwd?: string): Promise<void> {
    try {
      await run(this.program, [...COMMON_FLAGS, `-I${packagePath("native")}`, ...args], { cwd });
    } catch (cause) {
      const said = (cause as { stderr?: string }).stderr ?? "";
      throw new UserError({
        code: "runner-build-failed",
        message: `${this.program} could not build the runner:\n${said.split("\n", LINES_OF_FAILURE).join("\n")}`,
        hint: `It takes GCC 11 or later, or Clang with its library. If a cached file is damaged, remove ${cachePath("runner")}.`,
        cause,
      });
    }
  }

  /** The object file of each unit. Only those that the cache lacks are compiled. */
  async objectsOf(units: readonly Unit[]): Promise<string[]> {
    const jobs = units.map((unit) => ({ unit, object: this.objectPath(unit) }));
    const waiting = jobs.filter(({ object }) => !existsSync(object));
    if (waiting.length > 0) {
      const folder = cachePath("runner");
      await mkdir(folder, { recursive: true }).catch((error: unknown) => {
        throw fileError(error, folder, "write");
      });
      process.stderr.write("Compiling the parts of the engine that this runner needs, once.\n");
    }
    const work = async (): Promise<void> => {
      for (let job = waiting.shift(); job !== undefined; job = waiting.shift()) {
        await this.compile(job.unit, job.object);
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
    return jobs.map(({ object }) => object);
  }

  private objectPath({ source, flags }: Unit): string {
    const texts = [...includedBy(source)].map(readSource);
    const key = JSON.stringify([this.version, process.arch, COMMON_FLAGS, flags, texts]);
    const digest = sha256(key).slice(0, 24);
    return join(cachePath("runner"), `${basename(source, ".cpp")}-${digest}.o`);
  }

  /** Under a name of its own, so that exports started together never link half an object. */
  private async compile({ source, flags }: Unit, object: string): Promise<void> {
    const partial = `${object}.${randomUUID()}`;
    try {
      await this.call([...flags, "-c", source, "-o", partial], packagePath("native"));
      await rename(partial, object);
    } finally {
      await rm(partial, { force: true });
    }
  }
}
