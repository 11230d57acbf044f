import { compile } from "../../src/compiler/compile.js";
import { Session } from "../../src/engine/session.js";
import { layerTrainingOptions } from "../../src/nn/layer-training.js";
import { trainingOptions } from "../../src/training/options.js";
import { layOutParameters } from "../../src/training/parameter-layout.js";
import { FACTORS, GRADIENTS, PARAMETERS, planUpdate } from "../../src/training/update.js";
import { updateSettings } from "../../src/training/update-settings.js";

const CLOCK = { stepsPerEpoch: 1, epochs: 10, history: [] };

/** The update alone, fed gradients by hand. Parameters are named LAYER.ROLE. */
export function updateBench(training, given, byLayer = {}) {
  const options = trainingOptions.parse(training);
  const parameters = Object.entries(given).map(([name, { values, shape = [values.length] }]) => {
    const [layer, role] = name.split(".");
    return { name, layer, role, shape, training: layerTrainingOptions.parse(byLayer[layer] ?? {}) };
  });
  const layout = layOutParameters(parameters, (parameter) => updateSettings(parameter, options));
  const plan = planUpdate(layout.groups);
  const flats = new Map(plan.windows.map(({ flat }) => [flat, new Float32Array(layout.length)]));
  const part = (flat, { offset, length }) => flats.get(flat).subarray(offset, offset + length);
  const valuesOf = (flat, name) => part(flat, layout.spans.get(name));
  for (const [name, { values }] of Object.entries(given)) {
    valuesOf(PARAMETERS, name).set(values);
  }

  const factors = plan.factorTable(0, 1, CLOCK);
  const arrays = new Map(plan.windows.map((window) => [window.name, part(window.flat, window)]));
  const program = compile({ update: plan.assignments });
  const session = new Session(program, { arrays: arrays.set(FACTORS, factors), threads: 1 });
  let steps = 0;
  function step(gradients) {
    for (const [name, values] of Object.entries(gradients)) {
      valuesOf(GRADIENTS, name).set(values);
    }
    factors.set(plan.factorTable(steps++, 1, CLOCK));
    session.run("update");
    return Object.fromEntries(
      parameters.map(({ name }) => [name, [...valuesOf(PARAMETERS, name)]]),
    );
  }
  return { plan, step, passes: program.steps.get("update").length };
}
