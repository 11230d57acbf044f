// Fills the command's code cache by running a prediction, the job most often done in small pieces.
// It is plain JavaScript, so that it runs in a process set up just like the command's.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadBundle } from "../dist/cli/launch.cjs";

const DATA = "datasets/penguins.csv";

const folder = mkdtempSync(join(tmpdir(), "lathe-warm-"));
const model = join(folder, "model.zip");
const briefly = ["--target", "species", "--set", "training.epochs=1"];
// In another process, so that the cache stays small.
spawnSync(process.execPath, ["bin/run.js", "train", DATA, ...briefly, "--out", model]);

const oneRow = join(folder, "one-row.csv");
writeFileSync(oneRow, readFileSync(DATA, "utf8").split("\n", 2).join("\n"));

const bundle = loadBundle();
await bundle.main(["predict", model, oneRow]);
bundle.saveCodeCache();
rmSync(folder, { recursive: true });

if (process.exitCode) {
  console.error("warning: the trial prediction failed, so the command will start more slowly");
  process.exitCode = 0;
}
