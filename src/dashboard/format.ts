const SUFFIXES = [
  [1e9, "G"],
  [1e6, "M"],
  [1e3, "k"],
] as const;

/** As short as an axis needs it. */
export function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e12)) {
    return Number(value.toPrecision(3)).toExponential();
  }
  const [unit, suffix] = SUFFIXES.find(([least]) => size >= least) ?? [1, ""];
  return `${Number((value / unit).toPrecision(4))}${suffix}`;
}

export function formatEpoch(epoch: number): string {
  return String(epoch >= 100 ? Math.round(epoch) : Number(epoch.toPrecision(2)));
}
