// Strings only ever become text nodes and attribute values, so users' names stay text.

type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number>>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function shape(tag: string, attributes: Attributes, ...children: readonly Child[]): Element {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill<Made extends Element>(
  made: Made,
  attributes: Attributes,
  children: readonly Child[],
): Made {
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, String(value));
  }
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function table(header: readonly Child[], rows: readonly (readonly Child[])[]): HTMLElement {
  const line = (tag: "th" | "td", cells: readonly Child[]): HTMLElement =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, ...rows.map((row) => line("td", row)));
  const whole = element("table", {}, element("thead", {}, line("th", header)), body);
  return element("div", { class: "panel" }, whole);
}

export function badge(status: string): HTMLElement {
  return element("span", { class: `badge ${status}` }, status);
}

/** A part of the page that is drawn again only when what it shows has changed. */
export class Region {
  private drawnFrom: string | undefined;

  constructor(readonly root: HTMLElement) {}

  /** Keyboard focus stays on the control with the same `data-key`. */
  show(facts: unknown, draw: () => readonly Child[]): void {
    const signature = JSON.stringify(facts);
    if (signature === this.drawnFrom) {
      return;
    }
    this.drawnFrom = signature;
    const active = document.activeElement;
    const key = this.root.contains(active) ? active?.getAttribute("data-key") : null;
    this.root.replaceChildren();
    fill(this.root, {}, draw());
    if (key) {
      const controls = [...this.root.querySelectorAll<HTMLElement>("[data-key]")];
      controls.find(({ dataset }) => dataset.key === key)?.focus({ preventScroll: true });
    }
  }
}
