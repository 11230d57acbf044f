// XML elements as records.

import { Mapping, type Tree } from "./tree.js";

export interface Element {
  /** Without its namespace prefix. */
  readonly name: string;
  readonly line: number;
  readonly attributes: readonly (readonly [name: string, value: string])[];
  readonly children: Element[];
  text: string;
}

/** Database exports write `<field name="age">31</field>`. */
const NAMED_BY_ATTRIBUTE = /^(field|column|col|cell|property)$/i;

export function columnOf({ name, attributes }: Element): string {
  const given = NAMED_BY_ATTRIBUTE.test(name) && attributes.find(([key]) => key === "name");
  return given ? given[1] : name;
}

/** Whether it could be a row, rather than one cell. */
export function hasParts({ children, attributes, text }: Element): boolean {
  return children.length > 0 || (attributes.length > 0 && text.trim() === "");
}

export function groupChildren({ children }: Element): Map<string, Element[]> {
  const groups = new Map<string, Element[]>();
  for (const child of children) {
    const group = groups.get(columnOf(child)) ?? [];
    group.push(child);
    groups.set(columnOf(child), group);
  }
  return groups;
}

/** The first of repeated children has the plain name, so that one alone makes the same column. */
export function toRecord(element: Element): Mapping {
  const record = new Mapping(element.line);
  const groups = groupChildren(element);
  const isNamed = columnOf(element) !== element.name;
  for (const [name, value] of element.attributes) {
    if (!isNamed || name !== "name") {
      record.entries.push([groups.has(name) ? `@${name}` : name, value]);
    }
  }
  if (element.text.trim() !== "") {
    record.entries.push(["", element.text.trim()]);
  }
  for (const [name, group] of groups) {
    for (const [index, child] of group.entries()) {
      record.entries.push([index === 0 ? name : `${name}[${index}]`, toValue(child)]);
    }
  }
  return record;
}

function toValue(element: Element): Tree {
  const record = toRecord(element);
  return record.entries.length === 0 ? null : record;
}
