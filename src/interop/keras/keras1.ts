// Keras 1's classes and options, respelt as those of Keras 2.

interface Described {
  readonly type: string;
  readonly config: Readonly<Record<string, unknown>>;
}

const RENAMED = new Map([
  ["bias", "use_bias"],
  ["nb_filter", "filters"],
  ["filter_length", "kernel_size"],
  ["subsample", "strides"],
  ["subsample_length", "strides"],
  ["stride", "strides"],
  ["atrous_rate", "dilation_rate"],
  ["pool_length", "pool_size"],
  ["length", "size"],
  ["border_mode", "padding"],
  ["inner_activation", "recurrent_activation"],
  ["dropout_W", "dropout"],
  ["dropout_U", "recurrent_dropout"],
  ["p", "rate"],
  ["sigma", "stddev"],
  ["input_dtype", "dtype"],
]);

/** They chose the first weights, or repeat the input's shape. */
const SPENT = ["init", "inner_init", "forget_bias_init", "beta_init", "gamma_init", "input_dim"];

const MERGES = new Map([
  ["sum", "Add"],
  ["mul", "Multiply"],
  ["ave", "Average"],
  ["max", "Maximum"],
]);

function upgradeMerge({ type, config }: Described): Described {
  const { name, mode, concat_axis: axis, dot_axes: axes, output_mask: mask } = config;
  const plain = MERGES.get(String(mode));
  if (mask != null) {
    return { type, config };
  }
  if (plain !== undefined) {
    return { type: plain, config: { name } };
  }
  if (mode === "concat") {
    return { type: "Concatenate", config: { name, axis } };
  }
  return mode === "dot" ? { type: "Dot", config: { name, axes } } : { type, config };
}

export function upgradeKeras1(layer: Described): Described {
  if (layer.type === "Merge" && !("layers" in layer.config)) {
    return upgradeMerge(layer);
  }
  const type = layer.type.replace(/^(Atrous)?Convolution/, "Conv");
  const { nb_row, nb_col, dim_ordering, consume_less, ...rest } = layer.config;
  const config = Object.fromEntries(
    Object.entries(rest)
      .filter(([key]) => !SPENT.includes(key) || (type === "Embedding" && key === "input_dim"))
      .map(([key, value]) => [RENAMED.get(key) ?? key, value]),
  );
  if (nb_row !== undefined) {
    config.kernel_size = [nb_row, nb_col];
  }
  if (dim_ordering !== undefined) {
    config.data_format = dim_ordering === "th" ? "channels_first" : "channels_last";
  }
  if (type === "LSTM" || type === "GRU") {
    config.weights_per_gate = consume_less !== "gpu";
  }
  if (type === "ZeroPadding2D" && Array.isArray(config.padding) && config.padding.length === 4) {
    config.padding = [config.padding.slice(0, 2), config.padding.slice(2)];
  }
  if (type === "Embedding" || !("output_dim" in config)) {
    return { type, config };
  }
  const { output_dim: units, ...others } = config;
  return { type, config: { ...others, units } };
}
