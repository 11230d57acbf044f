// Trains an autoencoder on MNIST without one digit, and prints how well its score finds that digit.
// Further arguments go to `lathe train`.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { meanOfDefined } from "../src/metrics/arithmetic.js";
import { range } from "../src/support/lists.js";
import { formatNumber } from "../src/ui/format.js";
import { describeMachine, inScratchFolder, printTable, train } from "./lathe.js";
import { publicData } from "./public-data.js";

function mnist(part: "train" | "t10k"): { path: string; labels: string } {
  return {
    path: publicData("images", "mnist", `${part}-images-idx3-ubyte.gz`),
    labels: publicData("images", "mnist", `${part}-labels-idx1-ubyte.gz`),
  };
}

function aucWithout(digit: number, folder: string): number | null {
  const hidden = [250, 10, 250].map((units) => {
    return { dense: { units, activation: units === 10 ? "identity" : "relu" } };
  });
  const config = {
    task: "autoencoder",
    data: { format: "idx", ...mnist("train"), test: mnist("t10k"), split: { validation: 0.1 } },
    normalizer: "imageScale",
    anomaly: { anomalous: [digit] },
    network: { layers: ["flatten", ...hidden] },
    training: { epochs: 3, batchSize: 128, optimizer: "adam" },
  };
  const file = join(folder, "experiment.json");
  writeFileSync(file, JSON.stringify(config));
  const out = join(folder, `without-${digit}.zip`);
  const auc = train([file, "--out", out, ...process.argv.slice(2)]).metrics?.auc ?? null;
  console.error(`without ${digit}: ${formatNumber(auc)}`);
  return auc;
}

const digits = range(10);
const areas = inScratchFolder((folder) => digits.map((digit) => aucWithout(digit, folder)));
console.log(`${describeMachine()}\n`);
printTable(
  ["digit left out", ...digits.map(String), "mean"],
  [["AUC", ...[...areas, meanOfDefined(areas)].map(formatNumber)]],
);
