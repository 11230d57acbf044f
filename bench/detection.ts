// Trains the default detector on generated scenes, and prints its mAP on scenes that it never saw.
// Further arguments go to `lathe train`.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeScenes } from "../scripts/scenes.js";
import { formatNumber } from "../src/ui/format.js";
import { describeMachine, printTable, train } from "./lathe.js";

const SEEDS = [1, 2, 3];
const METRICS = ["map50", "map75", "map"];
const SCENE = { width: 128, height: 96, shapes: 6, clutter: 4 };

const config = {
  task: "detection",
  data: { path: "train", test: { path: "test" } },
  image: { size: [48, 64] },
  augment: ["flip", "shift", "scale"],
  training: {
    epochs: 20,
    batchSize: 16,
    optimizer: { adam: { learningRate: 0.005 } },
    schedule: "cosine",
  },
};

const folder = mkdtempSync(join(tmpdir(), "lathe-bench-"));
try {
  await writeScenes(join(folder, "train"), { ...SCENE, name: "train", count: 800 });
  await writeScenes(join(folder, "test"), { ...SCENE, name: "test", count: 300 });
  const file = join(folder, "experiment.json");
  writeFileSync(file, JSON.stringify(config));
  const rows = SEEDS.map((seed) => {
    const out = join(folder, `${seed}.zip`);
    const flags = ["--seed", String(seed), "--out", out, ...process.argv.slice(2)];
    const { metrics, parameters } = train([file, ...flags]);
    const figures = METRICS.map((name) => formatNumber(metrics?.[name] ?? null));
    console.error(`seed ${seed}, ${parameters} parameters: ${figures.join(", ")}`);
    return [String(seed), ...figures];
  });
  console.log(`${describeMachine()}\n`);
  printTable(["seed", ...METRICS], rows);
} finally {
  rmSync(folder, { recursive: true });
}
