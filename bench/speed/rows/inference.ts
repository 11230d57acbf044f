import type { Contender, Row } from "../contest.js";
import type { InferenceJob } from "../engine-tasks.js";
import { inferenceFlops } from "../flops.js";
import type { Trainer } from "../trainer.js";
import type { Worker } from "../worker.js";
import { ENGINE, ONNX_RUNTIME } from "../workers.js";

const BATCH_SIZES = [1, 256];
const SECONDS = 0.15;

export function inferenceRows(trainer: Trainer): Row[] {
  const { subject, trained } = trainer;
  const { name, title, network } = subject;
  const steps = network.kind === "lstm" ? network.input[0] : undefined;
  return BATCH_SIZES.map((batchSize) => {
    const work = `infer ${title}, batch ${batchSize}`;
    const contender = (worker: Worker, job: () => object): Contender => ({
      name: worker.name,
      job: work,
      unit: "samples/s",
      flops: inferenceFlops(network),
      async round(): Promise<number> {
        const { rate, size } = await worker.ask({ task: "infer", job: job(), seconds: SECONDS });
        if (worker !== ENGINE) {
          trainer.expectSameNetwork(worker.name, size);
        }
        return rate;
      },
    });
    const against = contender(ONNX_RUNTIME, () => ({ network: { ...network, batchSize } }));
    return {
      name: `infer-${name}-${batchSize}`,
      work,
      lathe: contender(ENGINE, (): InferenceJob => ({ model: trained().model, batchSize, steps })),
      comparisons: [{ against, atLeast: 1 }],
    };
  });
}
