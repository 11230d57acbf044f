import { loadModel } from "../../src/model/zip.js";

/** Between the models of two runs, over the parameters whose names match. */
export async function largestGap(left, right, names = /./) {
  const [ours, theirs] = await Promise.all([left, right].map(({ model }) => loadModel(model)));
  const gaps = [...ours.weights]
    .filter(([name]) => names.test(name))
    .flatMap(([name, { data }]) =>
      [...data].map((value, index) => Math.abs(value - theirs.weights.get(name).data[index])),
    );
  return gaps.reduce((largest, gap) => Math.max(largest, gap));
}
