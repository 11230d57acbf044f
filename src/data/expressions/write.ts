// For code that builds expressions.

function enclose(text: string, mark: string): string {
  return `${mark}${text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`)}${mark}`;
}

const KEYWORDS = ["and", "or", "not", "in", "matches", "true", "false", "null", "this"];

export function writeName(column: string): string {
  const isPlain = /^[a-z_]\w*$/i.test(column) && !KEYWORDS.includes(column);
  return isPlain ? column : enclose(column, "`");
}

export function writeConstant(value: string | number | boolean | null): string {
  if (typeof value === "string") {
    return enclose(value, '"');
  }
  // Plain digits would claim to be an exact whole number.
  const isHuge = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return isHuge ? value.toExponential() : String(value);
}
