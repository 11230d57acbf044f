import type { ForeignSummary } from "../../workflows/import.js";
import type {
  ColumnSummary,
  LayerSummary,
  ModelOutline,
  RowCounts,
} from "../../workflows/types.js";
import { countOf, formatCount } from "../format.js";
import { type FactsBlock, type Section, text, toned } from "../report.js";

const MOST_NAMES_LISTED = 30;

export function describeRows({
  read,
  train,
  validation,
  test,
  rejected,
  excluded = 0,
  prepared,
}: RowCounts): string {
  const parts = Object.entries({ ...prepared, train, validation, test, excluded, rejected })
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${formatCount(count)} ${name}`);
  return `${formatCount(read)} read: ${parts.join(", ")}`;
}

export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, MOST_NAMES_LISTED).join(", ");
  const unlisted = names.length - MOST_NAMES_LISTED;
  return unlisted > 0 ? `${listed} and ${formatCount(unlisted)} more` : listed;
}

type Facts = FactsBlock["facts"];

/** Each target, followed by its classes and, if asked for, the positive one. */
export function targetFacts(outline: ModelOutline, { positive }: { positive: boolean }): Facts {
  const { actions, classes: labels } = outline;
  if (actions?.kind === "continuous") {
    return [["actions", `from [${actions.low.join(", ")}] to [${actions.high.join(", ")}]`]];
  }
  if (actions !== undefined) {
    return [["actions", listNames(labels ?? [])]];
  }
  const described = outline.targets?.map((one) => ({
    ...one,
    target: `${one.name} (${one.task})`,
  }));
  return (described ?? [outline]).flatMap(
    ({ target, classes, positiveClass }): Facts => [
      ...(target.length === 0 ? [] : [["target", String(target)] as const]),
      ...(classes === null ? [] : [["classes", listNames(classes)] as const]),
      ...(positive && positiveClass !== null ? [["positive", positiveClass] as const] : []),
    ],
  );
}

export function featureFacts({ inputs, features }: ModelOutline): Facts {
  if (inputs === undefined) {
    return [["features", `${formatCount(features.length)}: ${listNames(features)}`]];
  }
  return inputs.map((input) => {
    if (input.shape !== undefined) {
      return ["input", `${input.name}, images of [${input.shape.join(", ")}]`];
    }
    const count = countOf(
      input.features.length,
      input.encoding === "index" ? "index feature" : "feature",
    );
    return ["input", `${input.name}, ${count}: ${listNames(input.features)}`];
  });
}

export function schemaSection(schema: readonly ColumnSummary[]): Section {
  const tones = {
    input: undefined,
    target: "primary",
    weight: undefined,
    unused: "muted",
  } as const;
  const rows = schema.map(({ name, type, role }) => {
    const tone = tones[role];
    return [name, type, role].map((cell) => (tone === undefined ? cell : toned(tone, cell)));
  });
  const columns = [{ title: "column" }, { title: "type" }, { title: "role" }];
  return { title: "Schema", blocks: [{ kind: "table", columns, rows }] };
}

export function networkSection(
  layers: readonly LayerSummary[],
  parameters: number,
  weights?: Readonly<Record<string, string>>,
): Section {
  const columns = [
    { title: "layer" },
    { title: "type" },
    { title: "output" },
    { title: "parameters", numeric: true },
    ...(weights ? [{ title: "weights" }] : []),
  ];
  const rows = layers.map((layer) => [
    layer.name,
    layer.type,
    `[${layer.outputShape.join(", ")}]`,
    formatCount(layer.parameters),
    ...(weights ? [weights[layer.name] ?? ""] : []),
  ]);
  return {
    title: `Network, ${countOf(parameters, "parameter")}`,
    blocks: [{ kind: "table", columns, rows }],
  };
}

export function tensorSection({
  inputs,
  outputs,
}: Pick<ForeignSummary, "inputs" | "outputs">): Section {
  const columns = [{ title: "tensor" }, { title: "role" }, { title: "type" }, { title: "shape" }];
  const rowsOf = (role: string, tensors: typeof inputs): string[][] =>
    tensors.map(({ name, dtype, shape }) => [name, role, dtype, `[${shape.join(", ")}]`]);
  const rows = [...rowsOf("input", inputs), ...rowsOf("output", outputs)];
  return { title: "Tensors", blocks: [{ kind: "table", columns, rows }] };
}

export function configSection(yaml: string): Section {
  return { title: "Resolved config", blocks: [text(...yaml.trimEnd().split("\n"))] };
}
