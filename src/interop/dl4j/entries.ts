// The names of the entries that ModelSerializer writes.

export const CONFIGURATION_ENTRY = "configuration.json";
export const PARAMETERS_ENTRY = "coefficients.bin";
export const NORMALIZER_ENTRY = "normalizer.bin";
