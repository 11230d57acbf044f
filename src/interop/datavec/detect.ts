/** Whether a parsed JSON or YAML document is a DataVec TransformProcess. */
export function isDataVec(document: unknown): boolean {
  const isMapping = typeof document === "object" && document !== null;
  return isMapping && ("actionList" in document || "initialSchema" in document);
}
