import { expect, test } from "vitest";
import { searchOptions } from "../../src/config/search-options.js";
import { train, tune } from "../../src/index.js";
import { refusal, workspace } from "../workflows/harness.js";
import { RATE, TABLE, tinyConfig, withoutTimes } from "./harness.js";

const { path, write } = workspace();
const source = write("config.json", tinyConfig(write("data.csv", TABLE), { trials: 2 }));
const tuneWith = (set) => tune({ source, set, out: path("best.zip"), threads: 1 });

/** For each key: a change to it, and then the settings that both sides share. */
const TRIALS = {
  space: ["search.space={training.l2: {uniform: [0, 1]}}"],
  method: ["search.method=grid"],
  metric: ["search.metric=mae"],
  goal: ["search.goal=maximize"],
  trials: ["search.trials=1"],
  timeLimit: ["search.timeLimit=1e-9"],
  folds: ["search.folds=2"],
  halving: ["search.halving={}"],
  gridPoints: ["search.gridPoints=2", "search.method=grid"],
  overlap: ["search.overlap=11", "search.trials=11"],
};

const outcomes = new Map();
function outcomeOf(set) {
  const run = async () => {
    const { trials, best } = await tuneWith(set);
    return [withoutTimes(trials), best.number];
  };
  outcomes.set(set.join(), outcomes.get(set.join()) ?? run());
  return outcomes.get(set.join());
}

test.each(Object.keys(searchOptions.shape))("search.%s has an effect", async (key) => {
  const [change, ...shared] = TRIALS[key];
  expect(await outcomeOf([...shared, change])).not.toEqual(await outcomeOf(shared));
});

const space = (key, range) => [`search.space={"${key}": ${range}}`];

test.each([
  [["search=null"], "search.space is required"],
  [["search.gridPoints=3"], "has no effect, because the method is tpe"],
  [["search.method=random", "search.overlap=2"], "has no effect, because the method is random"],
  [["search.metric=rsme"], 'this model has no metric "rsme"'],
  [[`${RATE}=0.1`], "this flag has no effect"],
  [["require=[rsme<1]"], 'no metric "rsme"'],
  [["data.path=-"], "cannot be standard input"],
  [space("training.epohcs", "{integer: [1, 3]}"), 'unknown key "epohcs"'],
  [space("training.epochs", "{uniform: [1.1, 1.9]}"), "must be a whole number"],
  [space("training.epochs", "{integer: [3, 1]}"), "the low end and then a higher one"],
  [space("training.epochs", "{integer: [1, 3], log: [1, 3]}"), "one kind of range"],
  [space("training.epochs", "{integer: [1, 3], span: 2}"), "span has no effect"],
  [space("training.l2", "{log: [0, 1]}"), "must be above 0"],
  [space("network.layers[1]", "{repeat: [1, 2]}"), "nothing to repeat"],
  [space("network.layers[5].dense.units", "{integer: [1, 2]}"), "no item 5"],
  [space("seed", "{integer: [1, 3]}"), "decides what trials are scored on"],
  [space("data.split.test", "{uniform: [0, 0.5]}"), "decides what trials are scored on"],
  [space(RATE, "{choice: [1e30]}"), "no trial gave a score; trial 1 failed"],
])("%j is refused", async (set, message) => {
  expect((await refusal(tuneWith(set))).message).toContain(message);
});

test("a search with a limit and no space is shown one", async () => {
  expect((await refusal(tuneWith(["search={trials: 3}"]))).hint).toContain("choice: [16, 64]");
});

test("train checks the search, says that it does not run it, and keeps it out of the zip", async () => {
  const trainWith = (set) => train({ source, set, out: path("model.zip") });
  const [withSearch, without] = [await trainWith([]), await trainWith(["search=null"])];
  expect(withSearch.weightsSha256).toBe(without.weightsSha256);
  expect(withSearch.warnings.map(({ code }) => code)).toContain("search-not-run");
  expect((await refusal(trainWith(["search.trails=3"]))).hint).toContain('"trials"');
});
