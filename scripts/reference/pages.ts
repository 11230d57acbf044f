// The pages of docs/reference, as the registries and the config's schema have them.

import * as z from "zod";
import { experimentSchema } from "../../src/config/schema.js";
import { configLayers, wrappedLayers } from "../../src/nn/config-layers.js";
import { ops } from "../../src/ops/index.js";
import type { Definition, Registry } from "../../src/support/registry.js";
import { tasks } from "../../src/tasks/index.js";
import { dataKinds } from "../../src/tasks/kinds/index.js";
import type { DataKind } from "../../src/tasks/kinds/kind.js";
import { table as tables } from "../../src/tasks/table/index.js";
import { coreOf, describeType, descriptionOf, type OptionRow, optionRows } from "./schemas.js";

export const REFERENCE_FOLDER = ["docs", "reference"];

const NOTICE = "<!-- Written by `npm run docs`. Change the source, not this file. -->";

/** By kind, for a page whose title does not say enough. */
const INTRODUCTIONS: Readonly<Record<string, string>> = {
  op: "The primitives that a stored graph is made of. The functions of [`ops`](../graphs.md) build them.",
  format: "The readers of data files.",
};

/** The configs for kinds of data other than a table. */
type ConfigsByTitle = ReadonlyMap<string, readonly z.ZodType[]>;

export interface Reference {
  /** Markdown, by file name. */
  readonly pages: ReadonlyMap<string, string>;
  /** Each entry and option that lacks a description, as "page: name". */
  readonly undescribed: readonly string[];
}

export async function buildReference(): Promise<Reference> {
  const withData = tasks.entries.filter(({ readsNoData }) => !readsNoData);
  const schemasOf = async (kind: DataKind, ofTasks = withData): Promise<z.ZodType[]> =>
    (await Promise.all(ofTasks.map((task) => task.loadTrainer(kind)))).map(experimentSchema);
  const otherKinds = new Map<string, z.ZodType[]>();
  for (const kind of dataKinds.filter((one) => one !== tables).toReversed()) {
    otherKinds.set(kind.title, await schemasOf(kind));
  }
  for (const task of tasks.entries.filter(({ readsNoData }) => readsNoData)) {
    otherKinds.set(`The task ${task.name}`, await schemasOf(tables, [task]));
  }
  return writeReference(await schemasOf(tables), [tasks, ops], otherKinds);
}

/** Besides `others`, every registry that a config can reach gets a page. */
export function writeReference(
  configs: readonly z.ZodType[],
  others: readonly Registry<Definition>[],
  otherKinds: ConfigsByTitle = new Map(),
): Reference {
  const writer = new Writer();
  writer.writeConfigPage(configs, otherKinds);
  for (const registry of others) {
    writer.registries.add(registry);
  }
  // The set grows while it is walked, as a page links to registries that are new.
  for (const registry of writer.registries) {
    writer.writeRegistryPage(registry);
  }
  writer.writeIndex();
  return writer;
}

class Writer implements Reference {
  readonly pages = new Map<string, string>();
  readonly undescribed: string[] = [];
  readonly registries = new Set<Registry<Definition>>();

  private readonly linkTo = (registry: Registry<Definition>): string => {
    // Wrappers hold the layers of the same page.
    this.registries.add(registry === wrappedLayers ? configLayers : registry);
    return `[${registry.kind}](${fileOf(registry)})`;
  };

  writeConfigPage(configs: readonly z.ZodType[], otherKinds: ConfigsByTitle): void {
    const distinct = this.distinctRows(configs);
    const known = new Set(distinct.map((row) => JSON.stringify(row)));
    const sections = [...otherKinds].flatMap(([title, own]) => {
      const rows = this.distinctRows(own).filter((row) => !known.has(JSON.stringify(row)));
      const introduction = "The keys that differ from those of a table.";
      return [`## ${title}`, introduction, ...this.optionTable(rows, "config.md")];
    });
    this.addPage("config.md", "Config keys", [
      "`N` is a position in a list, and `NAME` a name of yours. Where the type is a link, write an\n" +
        "entry's name alone, or `{ name: options }`. Some defaults, such as those of `training.epochs`\n" +
        "and `training.batchSize`, give way to [rules](../config.md#defaults) that follow the data.",
      ...this.optionTable(distinct, "config.md"),
      ...sections,
    ]);
  }

  private distinctRows(configs: readonly z.ZodType[]): OptionRow[] {
    const rows = configs.flatMap((config) => optionRows(config, this.linkTo));
    return [...new Map(rows.map((row) => [row.key, row])).values()];
  }

  writeRegistryPage(registry: Registry<Definition>): void {
    const file = fileOf(registry);
    const introduction = INTRODUCTIONS[registry.kind];
    const shared = registry.sharedOptions();
    const sharedTable = this.optionTable(optionRows(z.object(shared), this.linkTo), file);
    const sharedSection = [`## Keys of every ${registry.kind}`, ...sharedTable];
    this.addPage(file, titleOf(registry), [
      ...(introduction === undefined ? [] : [introduction]),
      ...(sharedTable.length > 0 ? sharedSection : []),
      ...registry.entries.flatMap((entry) => this.entrySection(entry, shared, file)),
    ]);
  }

  writeIndex(): void {
    const rows = [...this.registries].map((registry) => [
      `[${titleOf(registry)}](${fileOf(registry)})`,
      registry.names.join(", "),
    ]);
    const config = ["[Config keys](config.md)", "every key of an experiment"];
    this.addPage("README.md", "Reference", [table(["page", "holds"], [config, ...rows])]);
  }

  private entrySection(
    { name, description, options }: Definition,
    shared: object,
    file: string,
  ): string[] {
    const place = `${file}: ${name}`;
    const blocks = [`## ${name}`, this.described(description, place)];
    const core = coreOf(options);
    if (core instanceof z.ZodObject) {
      const own = Object.entries(core.shape).filter(([key]) => !Object.hasOwn(shared, key));
      const rows = optionRows(z.object(Object.fromEntries(own)), this.linkTo);
      return [...blocks, ...this.optionTable(rows, place)];
    }
    const meaning = this.described(descriptionOf(options), `${place}: its value`);
    return [
      ...blocks,
      `Its value: ${describeType(options, this.linkTo)}. ${meaning}`,
      ...this.optionTable(optionRows(options, this.linkTo), place),
    ];
  }

  private optionTable(rows: readonly OptionRow[], place: string): string[] {
    const cells = rows.map(({ key, type, fallback, description }) => [
      `\`${key}\``,
      type,
      fallback,
      this.described(description, `${place}: ${key}`),
    ]);
    return rows.length === 0 ? [] : [table(["key", "type", "default", "meaning"], cells)];
  }

  private described(description: string | undefined, place: string): string {
    if (!description) {
      this.undescribed.push(place);
    }
    return description ?? "";
  }

  private addPage(file: string, title: string, blocks: readonly string[]): void {
    if (this.pages.has(file)) {
      throw new Error(`two registries would share the page ${file}: give each a kind of its own`);
    }
    this.pages.set(file, `${[`# ${title}`, NOTICE, ...blocks].join("\n\n")}\n`);
  }
}

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => {
    const escaped = cells.map((cell) => cell.replaceAll("|", "\\|"));
    return `| ${escaped.join(" | ")} |`;
  });
  return lines.join("\n");
}

function pluralOf({ kind }: Registry<Definition>): string {
  return kind.endsWith("s") ? `${kind}es` : `${kind.replace(/y$/, "ie")}s`;
}

function titleOf(registry: Registry<Definition>): string {
  return pluralOf(registry).replace(/^./, (initial) => initial.toUpperCase());
}

function fileOf(registry: Registry<Definition>): string {
  return `${pluralOf(registry).toLowerCase().replaceAll(" ", "-")}.md`;
}
