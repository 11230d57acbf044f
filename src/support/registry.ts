import { AsyncLocalStorage } from "node:async_hooks";
import * as z from "zod";
import { quote, UserError } from "./errors.js";
import { isMapping } from "./json.js";
import { suggestName } from "./suggest.js";

/** What every layer, loss, updater, transform and the like states about itself. */
export interface Definition<Options = unknown> {
  readonly name: string;
  /** One sentence for the reference docs. */
  readonly description: string;
  readonly options: z.ZodType<Options>;
}

/** An entry as a config names it: `{ dense: { units: 3 } }`. */
export type Choice = Readonly<Record<string, unknown>>;

const registriesByChoice = new WeakMap<z.core.$ZodType, Registry<Definition>>();

/** The registry whose `choice()` takes its input through this schema, for walking a config. */
export function registryBehind(schema: z.core.$ZodType): Registry<Definition> | undefined {
  return registriesByChoice.get(schema);
}

/** An entry that joins a registry for the length of some work. */
export interface Addition {
  readonly registry: Registry<Definition>;
  readonly entry: Definition;
}

const currentAdditions = new AsyncLocalStorage<readonly Addition[]>();

/** `work` and all that it awaits see these additions and no others. No other work sees them. */
export function withAdditions<Result>(additions: readonly Addition[], work: () => Result): Result {
  // Once it is used, the storage slows every promise in the process.
  const isNeeded = additions.length > 0 || currentAdditions.getStore() !== undefined;
  return isNeeded ? currentAdditions.run(additions, work) : work();
}

/** The definitions of one kind, by name. */
export class Registry<Entry extends Definition> {
  constructor(
    readonly kind: string,
    /** A function, for a registry that mirrors others. */
    private readonly source: readonly Entry[] | (() => readonly Entry[]),
  ) {}

  get entries(): readonly Entry[] {
    const own = typeof this.source === "function" ? this.source() : this.source;
    const added = currentAdditions.getStore()?.filter(({ registry }) => registry === this) ?? [];
    return added.length === 0 ? own : [...own, ...added.map(({ entry }) => entry as Entry)];
  }

  /** The keys that every entry takes, with the very same schema. */
  sharedOptions(): z.ZodRawShape {
    const [first = {}, ...others]: z.ZodRawShape[] = this.entries.map(({ options }) =>
      options instanceof z.ZodObject ? options.shape : {},
    );
    const shared = Object.entries(first).filter(([key, schema]) =>
      others.every((other) => other[key] === schema),
    );
    return others.length === 0 ? {} : Object.fromEntries(shared);
  }

  get names(): string[] {
    return this.entries.map((entry) => entry.name);
  }

  find(name: string): Entry | undefined {
    return this.entries.find((entry) => entry.name === name);
  }

  get(name: string): Entry {
    const entry = this.find(name);
    if (entry === undefined) {
      throw new UserError({
        code: "unknown-name",
        message: `unknown ${this.kind} ${quote(name)}`,
        hint: suggestName(name, this.names),
      });
    }
    return entry;
  }

  /** The entry that a choice names, with its options checked and their defaults filled in. */
  resolve(choice: Choice | string): { readonly entry: Entry; readonly options: unknown } {
    const [name, given] = splitChoice(choice);
    const entry = this.get(name);
    return { entry, options: entry.options.parse(given) };
  }

  /**
   * Accepts `name` or `{ name: options }` and gives `{ name: options }` with defaults filled in.
   * An issue about an unknown name carries `params.hint`.
   */
  choice(): z.ZodType<Choice, Choice | string> {
    const written = z.custom<Choice | string>(isChoice, {
      error: `expected one ${this.kind}, written as its name or as { name: options }`,
    });
    registriesByChoice.set(written, this);
    return written.transform((choice, context) => {
      const [name, given] = splitChoice(choice);
      const entry = this.find(name);
      if (entry === undefined) {
        context.addIssue({
          code: "custom",
          message: `unknown ${this.kind} ${quote(name)}`,
          params: { hint: suggestName(name, this.names) },
        });
        return z.NEVER;
      }
      const parsed = entry.options.safeParse(given, { reportInput: true });
      for (const issue of parsed.error?.issues ?? []) {
        context.addIssue({ ...issue, path: [name, ...issue.path] });
      }
      return { [name]: parsed.data };
    });
  }
}

function isChoice(value: unknown): boolean {
  if (typeof value === "string") {
    return true;
  }
  return isMapping(value) && Object.keys(value).length === 1;
}

function splitChoice(choice: Choice | string): [name: string, options: unknown] {
  if (typeof choice === "string") {
    return [choice, {}];
  }
  const [name = "", options] = Object.entries(choice)[0] ?? [];
  return [name, options ?? {}];
}
