// test/decisions shows what each of these keys does to a decision.

/** `key` has stars where `flag` has names. */
function thresholdTrials(key, flag) {
  const values = {
    precision: 0.9,
    recall: 0.9,
    "costs.falsePositive": 9,
    "costs.falseNegative": 9,
  };
  const trials = Object.entries(values).map(([goal, value]) => [
    `${key}.${goal}`,
    [`${flag}.${goal}=${value}`],
  ]);
  return Object.fromEntries(trials);
}

/** The keys of a class target go under `classes`, and those of a number under `numbers`. */
function trialsUnder(key, classes, numbers) {
  return {
    [`${key}calibration`]: [`${classes}calibration=platt`],
    [`${key}interval`]: [`${numbers}interval=0.8`],
    [`${key}labelSeparator`]: [`${classes}labelSeparator=/`],
    ...thresholdTrials(`${key}threshold`, `${classes}threshold`),
    ...thresholdTrials(`${key}labelThresholds.*`, `${classes}labelThresholds.high`),
  };
}

export const decisionTrials = {
  ...trialsUnder("", "", ""),
  ...trialsUnder("perTarget.*.", "perTarget.y.", "perTarget.z."),
};
