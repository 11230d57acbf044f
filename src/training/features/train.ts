import type { Weights } from "../../graph/stored.js";
import { sum } from "../../metrics/arithmetic.js";
import { initialValues } from "../../nn/parameters.js";
import type { Examples } from "../examples.js";
import type { TrainingOutcome, TrainingRequest } from "../request.js";
import { trainNetwork } from "../train.js";
import { Featurizer, widthOf } from "./featurizer.js";
import { splitNetwork } from "./split.js";

/** Gives what `trainNetwork` does, but runs frozen layers once if their results fit `mostBytes`. */
export async function trainOnFeatures(
  request: TrainingRequest,
  mostBytes: number,
): Promise<TrainingOutcome> {
  const { network, train, validation, seed, scoreValidation, locate } = request;
  const split = train.offsets === undefined ? splitNetwork(network) : undefined;
  const width = sum([...(split?.features.values() ?? [])].map(widthOf));
  const bytes = (train.rows + (validation?.rows ?? 0)) * width * Float32Array.BYTES_PER_ELEMENT;
  if (split === undefined || bytes > mostBytes) {
    return trainNetwork(request);
  }

  const started = performance.now();
  const first: Weights = new Map(
    network.parameters.map((parameter) => {
      const { name, shape } = parameter;
      return [name, request.weights?.get(name) ?? { shape, data: initialValues(parameter, seed) }];
    }),
  );
  const withFront = (learned: Weights): Weights => new Map([...first, ...learned]);
  const featurizer = new Featurizer(split.features, first, request);
  const featurized = async (examples: Examples): Promise<Examples> => {
    const others = Object.entries(examples.inputs).filter(
      ([name]) => !split.spentInputs.includes(name),
    );
    const features = await featurizer.featuresOf(examples);
    return { ...examples, inputs: { ...Object.fromEntries(others), ...features } };
  };
  const data = {
    train: await featurized(train),
    validation: validation && (await featurized(validation)),
  };
  const frontSeconds = (performance.now() - started) / 1000;
  const outcome = await trainNetwork({
    ...request,
    ...data,
    network: split.rest,
    scoreValidation: scoreValidation && ((weights) => scoreValidation(withFront(weights))),
    locate: (value) => (split.features.has(value.name) ? undefined : locate?.(value)),
  });
  return {
    ...outcome,
    weights: withFront(outcome.weights),
    trainSeconds: outcome.trainSeconds + frontSeconds,
    warnings: [...outcome.warnings, ...(featurizer.warning ? [featurizer.warning] : [])],
  };
}
