// The optimizer's state by parameter, which unlike the flat buffers does not depend on the layout.

import type { UpdaterState } from "../model/zip.js";
import { valueAt } from "../support/lists.js";
import type { Learner } from "./learner.js";
import type { Span } from "./parameter-layout.js";
import { GRADIENTS, PARAMETERS } from "./update.js";

export function holds(outer: Span, offset: number): boolean {
  return offset >= outer.offset && offset < outer.offset + outer.length;
}

/** The learner's own memory, named `PARAMETER/OPTIMIZER/STATE`. */
function stateViews({ compiled, state }: Learner): Map<string, Float32Array> {
  const views = new Map<string, Float32Array>();
  const windows = compiled.windows.filter(({ flat }) => flat !== PARAMETERS && flat !== GRADIENTS);
  for (const [parameter, { offset, length }] of compiled.layout.spans) {
    const group = compiled.layout.groups.find((candidate) => holds(candidate, offset));
    const [optimizer] = Object.keys(group?.settings?.rule.optimizer ?? {});
    for (const { flat } of windows.filter((window) => holds(window, offset))) {
      const values = valueAt(state, flat).subarray(offset, offset + length);
      views.set(`${parameter}/${optimizer}/${flat}`, values);
    }
  }
  return views;
}

export function copyUpdaterState(learner: Learner, steps: number): UpdaterState {
  const copies = [...stateViews(learner)].map(([name, view]) => [name, view.slice()] as const);
  return { steps, values: new Map(copies) };
}

/** Takes all of the state or, if it is that of other optimizers, none. Says which. */
export function adoptUpdaterState(learner: Learner, { values }: UpdaterState): boolean {
  const views = [...stateViews(learner)];
  const fits =
    views.length === values.size &&
    views.every(([name, view]) => values.get(name)?.length === view.length);
  if (fits) {
    for (const [name, view] of views) {
      view.set(valueAt(values, name));
    }
  }
  return fits;
}
