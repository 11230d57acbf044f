/** The keys that an autoencoder's trainer reads in a way of its own. It shares the code for the rest. */
export const TRIED_FOR_AUTOENCODERS =
  /^(task|seed|target|anomaly|positiveClass|perTarget|inputs|normalizer$|data\.(weights|split|test\.path)|network\.layers\.\*\.(variational|output\.(initializer|classWeights|lossWeight|target))|training\.(epochs|earlyStopping|saveUpdater))/;

export function anomalyTrials(task) {
  // Any other task must refuse the first of these keys that it meets.
  const named = task === "autoencoder" ? ["anomaly.anomalous=[yes]"] : [];
  return {
    "anomaly.normal": ["anomaly.normal=[no]"],
    "anomaly.anomalous": ["anomaly.anomalous=[yes]"],
    "anomaly.trainOnAnomalous": ["anomaly.trainOnAnomalous=true", ...named],
    "anomaly.quantile": ["anomaly.quantile=0.5"],
  };
}
