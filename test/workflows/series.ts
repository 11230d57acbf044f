import { csv, linesOf, spread } from "./harness.js";

const SERIES_COLUMNS = "id,t,a,colour,site,y";

const isRising = (series) => series % 3 === 0;
const withGaps = (series, step, label) => ((series + step) % 5 === 4 ? "" : label);

/** Each gives the label of a step. */
export const LABELS = {
  classPerSeries: (series) => (isRising(series) ? "yes" : "no"),
  numberPerSeries: (series) => 200_000 + (isRising(series) ? 90_000 : 0) + series * 100.5,
  classPerStep: (series, step, a) => withGaps(series, step, a > 0.7 ? "yes" : "no"),
  numberPerStep: (series, step, a) => withGaps(series, step, 1000 * a + step),
};

/** For each series its lines, of 2 to 8 steps. `site` is the same in all of them. */
export function sampleSeries(count, label) {
  return linesOf(count, (series) =>
    linesOf(2 + ((series * 5) % 7), (step) => {
      const a = spread(series * 9 + step, 37) + (isRising(series) ? step / 4 : 0);
      const colour = ["red", "green", "blue"][(series + step * step) % 3];
      const site = ["north", "south", "east", "west"][series % 4];
      return `s${series},${series + step},${a},${colour},${site},${label(series, step, a)}`;
    }),
  );
}

export const longTable = (series) => csv(SERIES_COLUMNS, series.flat());
