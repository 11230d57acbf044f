export const splitAndScalingTrials = {
  "data.split.stratify": ["data.split.stratify=false"],
  "data.split.group": ["data.split.group=colour"],
  "data.split.time": ["data.split.time=a"],
  "normalizer.quantile.landmarks": ["normalizer.quantile.landmarks=3", "normalizer=quantile"],
  "normalizer.robust.low": ["normalizer.robust.low=0.1", "normalizer=robust"],
  "normalizer.robust.high": ["normalizer.robust.high=0.9", "normalizer=robust"],
  normalizers: ["normalizers.a=minMax"],
};
