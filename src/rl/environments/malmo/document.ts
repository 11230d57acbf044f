import { parseXmlDocument } from "../../../data/readers/documents/xml-document.js";
import type { Element } from "../../../data/readers/documents/xml-elements.js";
import {
  describePlace,
  escapeControls,
  quote,
  UserError,
  type Warning,
} from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import type { Source } from "../grid/source.js";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MOST_LISTED = 20;

/**
 * A mission's XML. It remembers which elements and attributes were asked for, so that `finish`
 * can name all the others: nothing is passed over in silence.
 */
export class MissionDocument {
  readonly root: Element;
  readonly #notes: { readonly line: number; readonly message: string }[] = [];
  readonly #file: string;
  readonly #askedOf = new Map<Element, Set<string>>();
  readonly #passedOver = new Set<Element>();

  constructor({ file, text }: Source) {
    this.#file = file;
    this.root = parseXmlDocument(text, file, (message, line) => {
      const hint = "Repair it at or before this line.";
      return new UserError({ code: "bad-mission", at: { file, line }, message, hint });
    });
    if (this.root.name !== "Mission") {
      throw this.fault(this.root, "is no Malmo <Mission>", "Give a mission file.");
    }
  }

  /** In the order of their lines. */
  get warnings(): Warning[] {
    const notes = [...this.#notes].sort((one, other) => one.line - other.line);
    return notes.map(({ message }) => ({ code: "mission-element", message }));
  }

  children(parent: Element | undefined, ...names: string[]): Element[] {
    if (parent === undefined) {
      return [];
    }
    for (const name of names) {
      this.#asked(parent).add(`<${name}>`);
    }
    return parent.children.filter(({ name }) => names.includes(name));
  }

  child(parent: Element | undefined, name: string): Element | undefined {
    const [first, second] = this.children(parent, name);
    if (second !== undefined) {
      throw this.fault(second, "comes twice, and a grid world takes one", "Remove one of them.");
    }
    return first;
  }

  required(parent: Element, name: string): Element {
    const child = this.child(parent, name);
    if (child === undefined) {
      throw this.fault(parent, `has no <${name}>`, "Add one: a grid world needs it.");
    }
    return child;
  }

  text(element: Element, attribute: string, fallback?: string): string {
    this.#asked(element).add(attribute);
    const value = element.attributes.find(([name]) => name === attribute)?.[1].trim() ?? fallback;
    if (value === undefined) {
      throw this.fault(element, `has no ${attribute}`, "Add that attribute.");
    }
    return value;
  }

  number(element: Element, attribute: string, fallback?: number): number {
    const text = this.text(element, attribute, fallback?.toString());
    if (!DECIMAL.test(text) || !Number.isFinite(Math.fround(Number(text)))) {
      throw this.fault(element, `has ${attribute}=${quote(text)}`, "Write a number, such as -1.5.");
    }
    return Number(text);
  }

  integer(element: Element, attribute: string): number {
    const value = this.number(element, attribute);
    if (value !== (value | 0)) {
      throw this.fault(element, `has ${attribute}="${value}"`, "Write a whole number of 32 bits.");
    }
    return value;
  }

  /** The first of `choices` is the default. */
  choice<Name extends string>(element: Element, attribute: string, choices: readonly Name[]): Name {
    const text = this.text(element, attribute, choices[0]);
    const chosen = choices.find((choice) => choice === text);
    if (chosen === undefined) {
      throw this.fault(element, `has ${attribute}=${quote(text)}`, suggestName(text, choices));
    }
    return chosen;
  }

  flag(element: Element, attribute: string, fallback: boolean): boolean {
    const choices = [String(fallback), String(!fallback), "1", "0"];
    return ["true", "1"].includes(this.choice(element, attribute, choices));
  }

  /** For attributes that can make no difference to a grid world. */
  allow(element: Element, ...attributes: string[]): void {
    for (const attribute of attributes) {
      this.#asked(element).add(attribute);
    }
  }

  /** Accepts an element with all that it holds, and warns if there is a reason to give. */
  passOver(element: Element, reason?: string): void {
    this.#passedOver.add(element);
    if (reason !== undefined) {
      this.warn(element, `is ignored: ${reason}`);
    }
  }

  warn({ name, line }: Element, message: string): void {
    const place = escapeControls(describePlace({ file: this.#file, line }));
    this.#notes.push({ line, message: `${place}: <${name}> ${message}` });
  }

  fault({ name, line }: Element, message: string, hint: string): UserError {
    const at = { file: this.#file, line };
    return new UserError({ code: "bad-mission", at, message: `<${name}> ${message}`, hint });
  }

  /** Refuses whatever was never asked for, since it may change rewards or movement. */
  finish(cure = "Remove it, or check its spelling and place."): void {
    const [first, ...others] = this.#unread(this.root);
    if (first === undefined) {
      return;
    }
    const listed = others.slice(0, MOST_LISTED).map(({ name, line }) => `<${name}> (line ${line})`);
    const rest = others.length > MOST_LISTED ? ` and ${others.length - MOST_LISTED} more` : "";
    const also = others.length > 0 ? `, nor can ${listed.join(", ")}${rest}` : "";
    const hint = `It could change rewards or movement. ${cure}`;
    throw this.fault(first, `cannot be honoured in a grid world${also}`, hint);
  }

  #unread(element: Element): Element[] {
    if (this.#passedOver.has(element)) {
      return [];
    }
    const asked = this.#asked(element);
    for (const [name] of element.attributes) {
      if (!asked.has(name) && !/^xmlns$|:/.test(name)) {
        const known = [...asked].filter((key) => !key.startsWith("<"));
        const message = `has the attribute ${quote(name)}, which a grid world cannot honour`;
        throw this.fault(element, message, suggestName(name, known));
      }
    }
    return element.children.flatMap((child) => {
      const isRead = asked.has(`<${child.name}>`) || this.#passedOver.has(child);
      return isRead ? this.#unread(child) : [child];
    });
  }

  #asked(element: Element): Set<string> {
    const asked = this.#askedOf.get(element) ?? new Set();
    this.#askedOf.set(element, asked);
    return asked;
  }
}
