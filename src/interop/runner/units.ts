// What is compiled for a runner, and how.

import { sourceOf, withDependencies } from "./sources.js";
import type { Unit } from "./toolchain.js";

export interface Needs {
  readonly kernels: readonly string[];
  readonly hasFloat64: boolean;
}

interface InstructionSet {
  readonly name: string;
  readonly bytes: number;
  readonly flags: readonly string[];
}

const AVX2 = ["-O3", "-mavx2", "-mfma"];
const AVX512 = [...AVX2, "-mavx512f", "-mavx512dq", "-mavx512vl", "-mavx512bw"];
/** A last resort wherever there is a vector set, so it is built for size. */
const FALLBACK = { name: "portable", bytes: 16, flags: ["-Os"] };

const PROCESSORS: Partial<Record<string, { flags: string[]; sets: InstructionSet[] }>> = {
  x64: {
    flags: ["-DLATHE_X86"],
    sets: [
      { name: "avx512", bytes: 64, flags: AVX512 },
      { name: "avx2", bytes: 32, flags: AVX2 },
      FALLBACK,
    ],
  },
  arm64: {
    flags: ["-DLATHE_ARM"],
    sets: [{ name: "neon", bytes: 16, flags: ["-O3", "-DLATHE_USE_NEON"] }, FALLBACK],
  },
};
const OTHER_PROCESSOR = { flags: [], sets: [{ ...FALLBACK, flags: ["-O3"] }] };

/** `entry` is the source of the command line or of the C interface. */
export function unitsFor({ kernels, hasFloat64 }: Needs, entry: string): Unit[] {
  const processor = PROCESSORS[process.arch] ?? OTHER_PROCESSOR;
  const uses = (family: RegExp): number => Number(kernels.some((name) => family.test(name)));
  const groups = [
    `-DLATHE_WITH_WINDOWS=${uses(/^(convolve|depthwise|maxPool|pickTaps|spreadTaps)/)}`,
    `-DLATHE_WITH_CELLS=${uses(/^recurrent/)}`,
    `-DLATHE_WITH_FLOAT64=${Number(hasFloat64)}`,
  ];
  const routines = processor.sets.map(({ name, bytes, flags }) => ({
    source: "runner/routines.cpp",
    flags: [...flags, ...groups, `-DLATHE_ISA=${name}`, `-DLATHE_VECTOR_BYTES=${bytes}`],
  }));
  // Products ask pack.cpp for the shape of a packed operand.
  const sources = withDependencies([...["pack", ...kernels].map(sourceOf), entry]);
  const others = sources.map((source) => ({
    source,
    flags: [source.startsWith("kernels/") ? "-O2" : "-Os", ...processor.flags],
  }));
  return [...routines, ...others];
}
