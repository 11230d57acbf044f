import { availableParallelism, cpus } from "node:os";
import { engineInfo } from "../engine/addon.js";
import { type BuildTool, findBuildTools } from "../engine/build-tools.js";
import { findJava, findSpark } from "../spark/launch/find-spark.js";
import { LatheError, type Problem } from "../support/errors.js";
import { machineMemory } from "../support/memory-limit.js";
import { packageVersion } from "../support/package-root.js";

type EngineState =
  | { readonly engine: ReturnType<typeof engineInfo>; readonly problem: null }
  | { readonly engine: null; readonly problem: Pick<Problem, "code" | "message" | "hint"> };

export type DoctorResult = EngineState & {
  readonly version: string;
  readonly machine: {
    readonly node: string;
    readonly platform: string;
    readonly architecture: string;
    readonly processor: string | null;
    readonly cores: number;
    readonly memoryBytes: number;
  };
  readonly buildTools: readonly BuildTool[];
  /** The paths of what `--spark` needs, and of the archive that was written for executors. */
  readonly spark: Readonly<Record<"submit" | "java" | "runtime", string | null>>;
};

interface DoctorRequest {
  /** Where to pack this Lathe for Spark executors of this platform. */
  readonly sparkRuntime?: string | undefined;
}

/** Describes the machine and the engine, which it builds if need be. */
export async function doctor({ sparkRuntime }: DoctorRequest = {}): Promise<DoctorResult> {
  if (sparkRuntime !== undefined) {
    const { writeRuntime } = await import("../spark/launch/runtime-archive.js");
    await writeRuntime(sparkRuntime);
  }
  return {
    version: packageVersion(),
    machine: {
      node: process.versions.node,
      platform: process.platform,
      architecture: process.arch,
      processor: cpus()[0]?.model ?? null,
      cores: availableParallelism(),
      // A container's limit is zero, or enormous, when there is none.
      memoryBytes: machineMemory(),
    },
    ...tryEngine(),
    buildTools: findBuildTools(),
    spark: {
      submit: findSpark()?.submit ?? null,
      java: findJava() ?? null,
      runtime: sparkRuntime ?? null,
    },
  };
}

function tryEngine(): EngineState {
  try {
    return { engine: engineInfo(), problem: null };
  } catch (error) {
    if (!(error instanceof LatheError)) {
      throw error;
    }
    const { code, message, hint } = error;
    return { engine: null, problem: { code, message, hint } };
  }
}
