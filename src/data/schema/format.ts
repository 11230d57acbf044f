import type { Column } from "../table.js";
import type { Field } from "./field.js";
import { luxon } from "./luxon.js";

/** Typed values as cells that read back as the same values. A missing value is an empty cell. */
export function formatColumn(column: Column, field: Field): string[] {
  if (!(column instanceof Float64Array)) {
    return column.map((text) => text ?? "");
  }
  const spell = spellerOf(field);
  return Array.from(column, (value) => (Number.isNaN(value) ? "" : spell(value)));
}

function spellerOf({ type, format, zone = "utc" }: Field): (value: number) => string {
  if (type === "boolean") {
    return (value) => String(value !== 0);
  }
  if (type !== "time") {
    return String;
  }
  if (format === undefined && zone.toLowerCase() === "utc") {
    return (value) => new Date(value).toJSON()?.replace(".000Z", "Z") ?? "";
  }
  const { DateTime } = luxon();
  return (value) => {
    const time = DateTime.fromMillis(value, { zone, locale: "en-US" });
    return format === undefined
      ? (time.toISO({ suppressMilliseconds: true }) ?? "")
      : time.toFormat(format);
  };
}
