// saxes never fetches a DTD, and never expands an entity that a document defines.

import { SaxesParser, type SaxesTagPlain } from "saxes";
import { escapeControls, UserError } from "../../../support/errors.js";
import { itemAt } from "../../../support/lists.js";
import { foldName } from "../../column-names.js";
import { counted } from "../../log.js";
import type { ReaderInput } from "../reader.js";
import { LONGEST_ROW_BYTES, readText } from "../text.js";
import { noSuchList, severalLists } from "./find-records.js";
import { MOST_HELD_VALUES, STREAM_FROM_RECORDS, tooLargeToHold } from "./holding.js";
import type { DocumentOptions } from "./options.js";
import { RecordList } from "./record-list.js";
import { DEEPEST_NESTING, type Found, tooDeep, valueTooLong } from "./tree.js";
import { columnOf, type Element, groupChildren, hasParts, toRecord } from "./xml-elements.js";

const MARKUP_ATTRIBUTE = /^(xmlns|xmlns:.*|xsi:.*|xml:.*)$/;

export async function* xmlRecords(
  input: ReaderInput,
  options: DocumentOptions,
): AsyncGenerator<Found[], void> {
  const document = new XmlDocument(input, options.records);
  for await (const { text } of readText(input, options.encoding, ">")) {
    yield* document.write(text);
  }
  yield* document.write(null);
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

class XmlDocument {
  readonly #parser = new SaxesParser({ position: true, xmlns: false });
  readonly #rows: RecordList;
  readonly #open: Element[] = [];
  readonly #names = new Set<string>();
  #root: Element | undefined;
  /** The end of the path of each record, as `.parent.name`. */
  #recordPath: string | undefined;
  #recordDepth: number | undefined;
  #recordCount = 0;
  #ready: Found[] = [];
  #heldElements = 0;
  #lengthSinceTag = 0;
  #skippedLines = 0;
  #hasStarted = false;

  constructor(
    private readonly input: ReaderInput,
    private readonly path: string | undefined,
  ) {
    this.#rows = new RecordList(input.file);
    this.#recordPath = path && `.${path.replaceAll("/", ".").replace(/^\.+/, "")}`;
    this.#parser.on("opentag", (tag) => this.#openElement(tag));
    this.#parser.on("closetag", () => this.#closeElement());
    this.#parser.on("text", (text) => this.#addText(text));
    this.#parser.on("cdata", (text) => this.#addText(text));
    this.#parser.on("error", ({ message }) => {
      throw this.#invalid(message.replace(/^\d+:\d+: |\.$/g, ""));
    });
  }

  get #line(): number {
    return this.#parser.line + this.#skippedLines;
  }

  /** Null ends the document. */
  *write(text: string | null): Generator<Found[], void> {
    try {
      if (text !== null) {
        this.#feed(text);
      } else if (this.#hasStarted) {
        this.#parser.close();
        this.#finish();
      }
    } finally {
      // Even before an error: the records ahead of it are sound.
      yield this.#ready;
      this.#ready = [];
    }
  }

  #feed(text: string): void {
    // XML forbids blank lines before the declaration, and editors leave them.
    const rest = this.#hasStarted ? text : text.trimStart();
    this.#skippedLines += text.slice(0, text.length - rest.length).split(/\r\n?|\n/).length - 1;
    this.#hasStarted ||= rest !== "";
    this.#lengthSinceTag += rest.length;
    if (this.#lengthSinceTag > LONGEST_ROW_BYTES) {
      throw valueTooLong(this.input.file, this.#open.at(-1)?.line ?? 1);
    }
    this.#parser.write(rest);
  }

  #openElement(tag: SaxesTagPlain): void {
    if (this.#open.length === DEEPEST_NESTING) {
      throw tooDeep(this.input.file, this.#line);
    }
    if (++this.#heldElements > MOST_HELD_VALUES) {
      throw tooLargeToHold(this.input.file, this.#line);
    }
    this.#lengthSinceTag = 0;
    const attributes = Object.entries(tag.attributes)
      .filter(([name]) => !MARKUP_ATTRIBUTE.test(name))
      .map(([name, value]) => [localName(name), value] as const);
    const name = localName(tag.name);
    this.#open.push({ name, line: this.#line, attributes, children: [], text: "" });
    if (this.#recordDepth === undefined && this.#recordPath !== undefined) {
      this.#recordDepth = this.#openPath().endsWith(this.#recordPath)
        ? this.#open.length
        : undefined;
    }
    if (this.#recordCount === 0 && this.#names.size < STREAM_FROM_RECORDS) {
      this.#names.add(name);
    }
  }

  #openPath(): string {
    return this.#open.map(({ name }) => `.${name}`).join("");
  }

  #addText(text: string): void {
    const element = this.#open.at(-1);
    if (element !== undefined && (element.children.length === 0 || text.trim() !== "")) {
      element.text = element.text.trim() === "" ? text : element.text + text;
    }
  }

  #closeElement(): void {
    const isRecord = this.#recordDepth === this.#open.length;
    const element = this.#open.pop();
    const parent = this.#open.at(-1);
    if (element === undefined) {
      return;
    }
    if (isRecord) {
      this.#recordDepth = undefined;
      this.#pass([element]);
    } else if (parent === undefined) {
      this.#root = element;
    } else {
      parent.children.push(element);
      this.#streamIfLong(parent);
    }
  }

  #streamIfLong(parent: Element): void {
    if (this.#recordPath !== undefined || parent.children.length % STREAM_FROM_RECORDS !== 0) {
      return;
    }
    const records = this.#repeatedChildren(parent, this.#openPath());
    if (records !== undefined) {
      const { name } = itemAt(records, 0);
      this.#recordPath = `${this.#openPath()}.${name}`;
      this.#takeFrom(parent, records);
    }
  }

  #repeatedChildren(parent: Element, path: string): Element[] | undefined {
    const groups = [...groupChildren(parent).values()];
    const lists = groups.filter((group) => group.filter(hasParts).length > 1);
    if (lists.length > 1) {
      const paths = lists.map((list) => `${path}.${itemAt(list, 0).name}`.slice(1));
      throw severalLists(this.input.file, paths);
    }
    return lists[0];
  }

  #takeFrom(parent: Element, records: readonly Element[]): void {
    const taken = new Set(records);
    const others = parent.children.splice(0).filter((child) => !taken.has(child));
    for (const child of others) {
      parent.children.push(child);
    }
    this.#pass(records);
  }

  #pass(records: readonly Element[]): void {
    for (const element of records) {
      this.#ready.push(...this.#rows.take(toRecord(element)));
    }
    this.#recordCount += records.length;
    this.#heldElements = 0;
  }

  #finish(): void {
    const { file, wanted } = this.input;
    if (this.#root === undefined || (this.path !== undefined && this.#recordCount > 0)) {
      return;
    }
    // A file for a trained model need not be wrapped as the training file was.
    if (this.path !== undefined && wanted === undefined) {
      throw noSuchList(file, this.path, [...this.#names]);
    }
    if (this.#recordCount > 0 || this.#passRepeated(this.#root)) {
      this.#reportLeftOut(this.#root);
    } else {
      this.#passSingle(this.#root);
    }
  }

  /** The records are the outermost elements that repeat. */
  #passRepeated(root: Element): boolean {
    const wanted = new Set(this.input.wanted?.map(foldName));
    for (let level = [{ element: root, path: `.${root.name}` }]; level.length > 0; ) {
      const lists = level.flatMap(({ element, path }) => {
        const isRecord = element.children.some((child) => wanted.has(foldName(columnOf(child))));
        const records = isRecord ? undefined : this.#repeatedChildren(element, path);
        return records === undefined ? [] : [{ element, records, path }];
      });
      const [list, ...others] = lists;
      if (others.length > 0) {
        const paths = lists.map(({ path, records }) => `${path}.${itemAt(records, 0).name}`);
        throw severalLists(
          this.input.file,
          paths.map((path) => path.slice(1)),
        );
      }
      if (list !== undefined) {
        this.#takeFrom(list.element, list.records);
        return true;
      }
      level = level.flatMap(({ element, path }) =>
        element.children.map((child) => ({ element: child, path: `${path}.${child.name}` })),
      );
    }
    return false;
  }

  #passSingle(root: Element): void {
    let record = root;
    while (record.children.length === 1 && hasParts(itemAt(record.children, 0))) {
      record = itemAt(record.children, 0);
    }
    this.#pass(hasParts(record) ? [record] : []);
  }

  /** Rows under another tag must not vanish. */
  #reportLeftOut(parent: Element): void {
    const { file, log } = this.input;
    for (const child of parent.children) {
      if (child.children.some(hasParts)) {
        this.#reportLeftOut(child);
      } else if (hasParts(child)) {
        log.tally("elements-left-out", `${file} ${child.name}`, 1, (count) => {
          const first = `the first is <${child.name}> on line ${child.line}`;
          return escapeControls(
            `${file}: ${counted(count, "element")} beside the records gave no row; ${first}`,
          );
        });
      }
    }
  }

  #invalid(detail: string): UserError {
    const isEntity = detail.includes("entity");
    return new UserError({
      code: "bad-xml",
      at: { file: this.input.file, line: this.#line },
      message: `this cannot be read as XML: ${escapeControls(detail)}`,
      hint: isEntity
        ? "Write & as &amp;, and write out the text of any other entity: those are never expanded."
        : "Correct it, or export the data again.",
    });
  }
}
