import { transforms } from "../data/transforms/index.js";
import type { SavedModel } from "../model/zip.js";
import { configLayers } from "../nn/config-layers.js";
import { layers } from "../nn/layers/index.js";
import { losses } from "../nn/losses/index.js";
import { ConfigError, quote } from "../support/errors.js";
import {
  type Addition,
  type Definition,
  type Registry,
  withAdditions,
} from "../support/registry.js";
import type { PluginDefinitions } from "./api.js";
import { type Hosted, runPlugin } from "./definitions.js";
import { PluginFile } from "./file.js";
import { adaptLayer } from "./layer.js";
import { adaptLoss } from "./loss.js";
import { matchPlugins, type PluginRecord } from "./record.js";
import { adaptTransform, columnOptions } from "./transform.js";

type Kind = keyof PluginDefinitions;

interface Contribution extends Addition {
  readonly file: PluginFile;
  readonly kind: Kind;
}

/** How the definitions of one kind enter their registry. */
interface Slot<Given> {
  readonly kind: Kind;
  readonly registry: Registry<Definition>;
  readonly builtIn: readonly string[];
  /** The keys that Lathe gives every entry of this kind. */
  readonly reservedKeys: readonly string[];
  adapt(hosted: Hosted<Given>): Definition;
}

/** The plugins of one experiment. Their definitions exist only inside `within`. */
export class RunPlugins {
  private readonly contributions: Contribution[] = [];
  private readonly used = new Set<Definition>();

  private constructor(private readonly files: readonly PluginFile[]) {}

  /** `base` is the model to go on from, whose fitted transforms need the code that fitted them. */
  static async load(paths: readonly string[], base: SavedModel | undefined): Promise<RunPlugins> {
    const files = await Promise.all(paths.map((path) => PluginFile.read(path)));
    if (base !== undefined) {
      matchPlugins(base, files, "List the file under `plugins`, exactly as it was in training.");
    }
    const plugins = new RunPlugins(files);
    for (const file of files) {
      const definitions = await runPlugin(file);
      // A listener may start this run from inside another, whose names are no clash.
      withAdditions([], () => plugins.admit(file, definitions));
    }
    return plugins;
  }

  get paths(): string[] {
    return this.files.map(({ path }) => path);
  }

  /** Those whose transforms the planned run uses, and which its model therefore needs. */
  get pathsForModel(): string[] {
    const needed = this.contributions.filter(
      ({ kind, entry }) => kind === "transforms" && this.used.has(entry),
    );
    return [...new Set(needed.map(({ file }) => file.path))];
  }

  within<Result>(work: () => Result): Result {
    return withAdditions(this.contributions, work);
  }

  /** For a run that is planned. Refuses a plugin that it makes no use of. */
  records(): PluginRecord[] {
    return this.files.map((file, index) => {
      const used = this.contributions.filter(
        (one) => one.file === file && this.used.has(one.entry),
      );
      if (used.length === 0) {
        throw new ConfigError({
          code: "dead-key",
          path: ["plugins", index],
          message: `the plugin ${quote(file.path)} has no effect, because nothing that it defines is used`,
          hint: "Remove it, or use one of its layers, losses or transforms.",
        });
      }
      const namesOf = (kind: Kind): string[] =>
        used.filter((one) => one.kind === kind).map(({ entry }) => entry.name);
      return {
        sha256: file.sha256,
        layers: namesOf("layers"),
        losses: namesOf("losses"),
        transforms: namesOf("transforms"),
      };
    });
  }

  private admit(file: PluginFile, definitions: PluginDefinitions): void {
    this.fill(file, definitions.layers, {
      kind: "layers",
      registry: layers,
      builtIn: configLayers.names,
      reservedKeys: [...Object.keys(configLayers.sharedOptions()), "target", "lossWeight"],
      adapt: adaptLayer,
    });
    this.fill(file, definitions.losses, {
      kind: "losses",
      registry: losses,
      builtIn: losses.names,
      reservedKeys: Object.keys(losses.sharedOptions()),
      adapt: adaptLoss,
    });
    this.fill(file, definitions.transforms, {
      kind: "transforms",
      registry: transforms,
      builtIn: transforms.names,
      reservedKeys: Object.keys(columnOptions.shape),
      adapt: adaptTransform,
    });
  }

  private fill<Given extends { readonly options?: object }>(
    file: PluginFile,
    definitions: Readonly<Record<string, Given>> | undefined,
    { kind, registry, builtIn, reservedKeys, adapt }: Slot<Given>,
  ): void {
    for (const [name, definition] of Object.entries(definitions ?? {})) {
      const subject = `the ${registry.kind} ${name}`;
      const rival = this.contributions.find((one) => one.kind === kind && one.entry.name === name);
      if (rival !== undefined || builtIn.includes(name)) {
        const owner = rival === undefined ? "Lathe" : quote(rival.file.path);
        const hint = "Give it another name, or list the plugin once.";
        throw file.refusal("plugin-name-clash", `${subject} is already defined by ${owner}`, hint);
      }
      const key = Object.keys(definition.options ?? {}).find((own) => reservedKeys.includes(own));
      if (key !== undefined) {
        const message = `${subject} has the option ${quote(key)}, which Lathe keeps for itself`;
        throw file.refusal("plugin-name-clash", message, "Give the option another name.");
      }
      const entry: Definition = adapt({
        name,
        definition,
        file,
        markUsed: () => this.used.add(entry),
      });
      this.contributions.push({ file, kind, registry, entry });
    }
  }
}
