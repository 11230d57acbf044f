import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // Generous, because a limit is there to end a hang and not to judge speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The default leaves one core idle, which on two cores is half of them.
    maxWorkers: "100%",
    globalSetup: "test/temporary-cache.ts",
    projects: [
      {
        extends: true,
        test: { name: "core", include: ["test/**/*.test.ts"], exclude: ["test/extended/**"] },
      },
      { extends: true, test: { name: "extended", include: ["test/extended/**/*.test.ts"] } },
    ],
  },
});
