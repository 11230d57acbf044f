/** Recomputes every metric from rows of `predict`'s output, where the class `yes` is anomalous. */
export function anomalyMetrics(rows, mean) {
  const scoreOf = (row) => Math.fround(Number(row.score));
  const [anomalous, normal] = ["yes", "no"].map((label) => rows.filter((row) => row.y === label));
  const [highs, lows] = [anomalous.map(scoreOf), normal.map(scoreOf)];
  const flagged = (list) => list.filter((row) => row.anomaly === "1").length;
  const reaching = (list, threshold) => list.filter((score) => score >= threshold).length;
  const precisionAt = (score) =>
    reaching(highs, score) / (reaching(highs, score) + reaching(lows, score));
  return {
    meanScore: mean(rows.map(scoreOf)),
    anomalyRate: flagged(rows) / rows.length,
    auc: mean(highs.map((high) => mean(lows.map((low) => (Math.sign(high - low) + 1) / 2)))),
    auprc: mean(highs.map(precisionAt)),
    precision: flagged(anomalous) / flagged(rows),
    recall: flagged(anomalous) / anomalous.length,
    f1: (2 * flagged(anomalous)) / (anomalous.length + flagged(rows)),
  };
}

export const autoencoderSetup = {
  settings: ["anomaly={anomalous: [yes], trainOnAnomalous: true, quantile: 0.7}"],
  largeNetwork: {
    layers: [
      { gaussianNoise: { deviation: 0.1 } },
      { dense: { units: 300, activation: "relu" } },
      { variational: { units: 70 } },
      { dense: { units: 333, activation: "tanh" } },
    ],
  },
};
