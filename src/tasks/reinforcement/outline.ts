import { formatShape } from "../../graph/shape.js";
import type { ActionSpace, ObservationSpace, Spaces } from "../../rl/environments/environment.js";
import { OBSERVATION } from "../../rl/policy-ports.js";
import { range } from "../../support/lists.js";
import type { ModelOutline } from "../model.js";

/** The columns that hold an observation. Undefined unless it is flat. */
export function observationColumns({
  shape,
  names,
}: ObservationSpace): readonly string[] | undefined {
  const [size = 0, ...others] = shape;
  if (others.length > 0) {
    return undefined;
  }
  return names ?? range(size).map((index) => `${OBSERVATION}[${index}]`);
}

/** Null for continuous actions. */
export function actionLabels(actions: ActionSpace): readonly string[] | null {
  return actions.kind === "discrete" ? (actions.names ?? range(actions.count).map(String)) : null;
}

export function policyOutline({ observations, actions }: Spaces): ModelOutline {
  const columns = observationColumns(observations);
  const { shape, dtype } = observations;
  const schema = columns?.map((name) => ({ name, type: "double" })) ?? [
    { name: OBSERVATION, type: `${dtype} ${formatShape(shape)}` },
  ];
  return {
    target: [],
    schema: schema.map((column) => ({ ...column, role: "input" })),
    features: columns ?? [OBSERVATION],
    classes: actionLabels(actions),
    positiveClass: null,
    classFigures: [],
    actions,
  };
}
