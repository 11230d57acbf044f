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
