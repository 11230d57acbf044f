import type { ColumnSummary, LayerSummary, RowCounts } from "../../workflows/types.js";
import { countOf, formatCount } from "../format.js";
import { type Section, text, toned } from "../report.js";

const MOST_NAMES_LISTED = 30;

export function describeRows({ read, train, validation, test, rejected }: RowCounts): string {
  const parts = Object.entries({ train, validation, test, rejected })
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${formatCount(count)} ${name}`);
  return `${formatCount(read)} read: ${parts.join(", ")}`;
}

export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, MOST_NAMES_LISTED).join(", ");
  const unlisted = names.length - MOST_NAMES_LISTED;
  return unlisted > 0 ? `${listed} and ${formatCount(unlisted)} more` : listed;
}

export function schemaSection(schema: readonly ColumnSummary[]): Section {
  const tones = { input: undefined, target: "primary", unused: "muted" } as const;
  const rows = schema.map(({ name, type, role }) => {
    const tone = tones[role];
    return [name, type, role].map((cell) => (tone === undefined ? cell : toned(tone, cell)));
  });
  const columns = [{ title: "column" }, { title: "type" }, { title: "role" }];
  return { title: "Schema", blocks: [{ kind: "table", columns, rows }] };
}

export function networkSection(layers: readonly LayerSummary[], parameters: number): Section {
  const columns = [
    { title: "layer" },
    { title: "type" },
    { title: "output" },
    { title: "parameters", numeric: true },
  ];
  const rows = layers.map((layer) => [
    layer.name,
    layer.type,
    `[${layer.outputShape.join(", ")}]`,
    formatCount(layer.parameters),
  ]);
  return {
    title: `Network, ${countOf(parameters, "parameter")}`,
    blocks: [{ kind: "table", columns, rows }],
  };
}

export function configSection(yaml: string): Section {
  return { title: "Resolved config", blocks: [text(...yaml.trimEnd().split("\n"))] };
}
