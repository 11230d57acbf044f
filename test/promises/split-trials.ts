const optionTrial = (name, option, value) => ({
  [`inputs.*.normalizer.${name}.${option}`]: [
    `inputs.all.normalizer.${name}.${option}=${value}`,
    `inputs.all={columns: remaining, normalizer: ${name}}`,
  ],
});

export const splitAndScalingTrials = {
  "data.split.stratify": ["data.split.stratify=false"],
  "data.split.group": ["data.split.group=colour"],
  "data.split.time": ["data.split.time=a"],
  ...optionTrial("quantile", "landmarks", 3),
  ...optionTrial("robust", "low", 0.1),
  ...optionTrial("robust", "high", 0.9),
  ...optionTrial("smoothClip", "limit", 1),
  "normalizers.*": ["normalizers.a=minMax"],
};
