/** What a piece of text means. A terminal shows it as a colour; plain output ignores it. */
export type Tone = "title" | "muted" | "good" | "bad" | "warning" | "primary" | "secondary";

/** Any text, a user's too: the layout escapes it. */
export type Cell = string | { readonly text: string; readonly tone: Tone };

export interface TextBlock {
  readonly kind: "text";
  readonly lines: readonly Cell[];
}

export interface FactsBlock {
  readonly kind: "facts";
  readonly facts: readonly (readonly [name: string, value: Cell])[];
}

export interface TableBlock {
  readonly kind: "table";
  readonly columns: readonly { readonly title: string; readonly numeric?: boolean }[];
  readonly rows: readonly (readonly Cell[])[];
}

export interface ConfusionBlock {
  readonly kind: "confusion";
  readonly classes: readonly string[];
  /** `counts[actual][predicted]`. */
  readonly counts: readonly (readonly number[])[];
}

export interface Series {
  readonly name: string;
  readonly tone: Tone;
  /** One value for each epoch, from the first. */
  readonly values: readonly number[];
}

export interface CurveBlock {
  readonly kind: "curve";
  readonly series: readonly Series[];
  /** What each value is of, if not an epoch. */
  readonly unit?: string;
}

export type Block = TextBlock | FactsBlock | TableBlock | ConfusionBlock | CurveBlock;

/** A terminal draws a section that has a title as a panel. */
export interface Section {
  readonly title?: string;
  readonly blocks: readonly Block[];
}

/** What a command tells a person, described once for the Ink view and for plain lines. */
export type Report = readonly Section[];

export function text(...lines: readonly Cell[]): TextBlock {
  return { kind: "text", lines };
}

export function toned(tone: Tone, value: string): Cell {
  return { text: value, tone };
}
