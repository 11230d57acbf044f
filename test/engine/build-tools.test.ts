import { afterEach, expect, test, vi } from "vitest";
import { findBuildTools, requireBuildTools } from "../../src/engine/build-tools.js";

afterEach(() => vi.unstubAllEnvs());

test("finds the tools that built the engine", () => {
  const versions = findBuildTools().map(({ version }) => version);
  expect(versions).toEqual(Array(3).fill(expect.stringMatching(/\d+\.\d+/)));
});

test("says what to install when they are missing", () => {
  vi.stubEnv("PATH", import.meta.dirname);
  expect(requireBuildTools).toThrow(
    expect.objectContaining({
      exitStatus: 2,
      message: expect.stringContaining("not installed: CMake, C++ compiler"),
      hint: expect.stringContaining("install cmake"),
    }),
  );
});
