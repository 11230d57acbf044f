import { ConfigError, quote } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import { suggestName } from "../../support/suggest.js";
import type { DerivedField } from "../transforms/transform.js";

type Named = Choice | string;

/** Which normalizer each feature and target gets: its own, else its input's, else the general one. */
export class NormalizerChoices {
  readonly #general: Named;
  readonly #byColumn: ReadonlyMap<string, Named>;
  readonly #used = new Set<string>();
  readonly #candidates = new Set<string>();

  constructor(general: Named = "standardize", byColumn: Readonly<Record<string, Named>> = {}) {
    this.#general = general;
    this.#byColumn = new Map(Object.entries(byColumn));
  }

  /** The name of a file's column covers the features made from it alone. */
  forFeature({ name, sources, keepsScale }: DerivedField, ofInput: Named | undefined): Named {
    const own = this.#own(sources.length === 1 ? [name, ...sources] : [name]);
    return own ?? (keepsScale ? "none" : (ofInput ?? this.#general));
  }

  forTarget({ name, isRaw }: { readonly name: string; readonly isRaw?: boolean }): Named {
    const own = this.#own([name]);
    if (own !== undefined && isRaw) {
      throw new ConfigError({
        code: "dead-key",
        path: ["normalizers", name],
        message: `the loss needs the values of ${quote(name)} as they are`,
        hint: "Remove this normalizer, or choose another loss.",
      });
    }
    return own ?? (isRaw ? "none" : "standardize");
  }

  refuseUnused(): void {
    const unused = [...this.#byColumn.keys()].find((name) => !this.#used.has(name));
    if (unused !== undefined) {
      throw new ConfigError({
        code: "unknown-column",
        path: ["normalizers", unused],
        message: `${quote(unused)} is neither a feature nor a target that is scaled`,
        hint: suggestName(unused, [...this.#candidates]),
      });
    }
  }

  #own(names: readonly string[]): Named | undefined {
    for (const name of names) {
      this.#candidates.add(name);
      if (this.#byColumn.has(name)) {
        this.#used.add(name);
        return this.#byColumn.get(name);
      }
    }
    return undefined;
  }
}
