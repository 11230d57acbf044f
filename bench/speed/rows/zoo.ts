import { join } from "node:path";
import { getFromZoo } from "../../../src/workflows/zoo.js";
import { zooEntry } from "../../../src/zoo/catalogue.js";
import type { Contender, Row } from "../contest.js";
import { writtenOnce } from "../scratch.js";
import type { Worker } from "../worker.js";
import { ENGINE, ONNX_RUNTIME, PYTORCH } from "../workers.js";

const NAME = "resnet18";
const BATCH_SIZES = [1, 16];
const SECONDS = 0.3;

const written = writtenOnce((folder) => getFromZoo({ name: NAME, out: join(folder, "model.zip") }));

export const ZOO_ROWS: readonly Row[] = BATCH_SIZES.map((batchSize) => {
  const work = `infer ResNet-18, batch ${batchSize}`;
  const contender = (worker: Worker): Contender => ({
    name: worker.name,
    job: work,
    unit: "samples/s",
    async round(): Promise<number> {
      const isLathe = worker === ENGINE;
      const job = { model: isLathe ? (await written()).out : NAME, batchSize };
      const task = isLathe ? "infer" : "inferZoo";
      const { rate, size } = await worker.ask({ task, job, seconds: SECONDS });
      if (!isLathe && size !== zooEntry(NAME).parameters) {
        throw new Error(`${worker.name} has another network, of ${size} parameters`);
      }
      return rate;
    },
  });
  return {
    name: `zoo-${NAME}-${batchSize}`,
    work,
    lathe: contender(ENGINE),
    comparisons: [
      { against: contender(PYTORCH), atLeast: 1 },
      { against: contender(ONNX_RUNTIME) },
    ],
  };
});
