/** `actual`, with the expected number in place of each that differs from it only by rounding. */
export function withinRounding(actual, expected) {
  if (typeof actual === "number") {
    const isClose = Math.abs(actual - expected) <= 1e-9 * Math.max(1, Math.abs(expected));
    return isClose ? expected : actual;
  }
  if (Array.isArray(actual)) {
    return actual.map((item, index) => withinRounding(item, expected?.[index]));
  }
  if (typeof actual !== "object" || actual === null) {
    return actual;
  }
  const entries = Object.entries(actual);
  return Object.fromEntries(
    entries.map(([key, item]) => [key, withinRounding(item, expected?.[key])]),
  );
}
