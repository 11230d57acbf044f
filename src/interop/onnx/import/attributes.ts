import { quote } from "../../../support/errors.js";
import { type AttributeProto, AttributeType, type NodeProto } from "../schema.js";
import type { Operator } from "./operator.js";
import { Refusal } from "./refusal.js";

function text(bytes: Uint8Array | undefined): string {
  return new TextDecoder().decode(bytes);
}

/** A writer may leave out a value that is zero or empty. */
function attributeValue(attribute: AttributeProto): unknown {
  switch (attribute.type) {
    case AttributeType.f:
      return attribute.f ?? 0;
    case AttributeType.i:
      return attribute.i ?? 0;
    case AttributeType.s:
      return text(attribute.s);
    case AttributeType.t:
      return attribute.t ?? null;
    case AttributeType.g:
      return attribute.g ?? null;
    case AttributeType.floats:
      return attribute.floats ?? [];
    case AttributeType.ints:
      return attribute.ints ?? [];
    case AttributeType.strings:
      return (attribute.strings ?? []).map(text);
    default:
      return null;
  }
}

export function listAttributes({ attribute = [] }: NodeProto): Record<string, unknown> {
  return Object.fromEntries(attribute.map((each) => [each.name ?? "", attributeValue(each)]));
}

/** Refuses every attribute, and every value of one, that the operator does not implement. */
export function readAttributes(node: NodeProto, { attributes }: Operator): unknown {
  return parseAttributes(listAttributes(node), attributes);
}

export function parseAttributes(
  given: Readonly<Record<string, unknown>>,
  attributes: Operator["attributes"],
): unknown {
  const parsed = attributes.safeParse(given);
  if (parsed.success) {
    return parsed.data;
  }
  const names = parsed.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys" ? issue.keys : [String(issue.path[0])],
  );
  const described = [...new Set(names)].map((name) => describe(name, given[name]));
  throw new Refusal(described.join(" and "));
}

function describe(name: string, value: unknown): string {
  if (value === undefined) {
    return `no ${name}`;
  }
  if (typeof value === "number") {
    return `${name} = ${value}`;
  }
  const isPlain = typeof value === "string" || Array.isArray(value);
  return isPlain ? `${name} = ${quote(String(value))}` : `the attribute ${name}`;
}
