import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { train } from "../../src/index.js";
import { refusal, workspace } from "./harness.js";

const { folder, path } = workspace();
afterEach(() => vi.unstubAllEnvs());

test("a task that needs no labels is refused", async () => {
  const request = { source: folder, task: "autoencoder", set: ["data.format=video"] };
  expect((await refusal(train({ ...request, out: path("m.zip") }))).code).toBe("wrong-task");
});

test("without ffmpeg, a folder of clips is refused once, with the cure", async () => {
  const source = path("clips");
  for (const label of ["left", "right"]) {
    mkdirSync(join(source, label), { recursive: true });
    writeFileSync(join(source, label, "a.mp4"), "");
  }
  vi.stubEnv("PATH", folder);
  const error = await refusal(train({ source, out: path("m.zip"), set: ["data.onBadRow=skip"] }));
  expect(error.code).toBe("no-ffmpeg");
  expect(error.message).toContain("ffmpeg, and it is not on the PATH");
  expect(error.hint).toContain("apt install ffmpeg");
});
