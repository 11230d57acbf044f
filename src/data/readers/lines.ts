import type { ReaderInput } from "./reader.js";
import { readText } from "./text.js";

interface Line {
  readonly text: string;
  readonly line: number;
}

/** The lines that are not blank, in groups as they arrive. */
export async function* readLines(
  input: ReaderInput,
  encoding: Parameters<typeof readText>[1],
): AsyncGenerator<Line[], void> {
  for await (const block of readText(input, encoding)) {
    const texts = block.text.split(/\r\n?|\n/);
    const lines = texts.map((text, index) => ({ text, line: block.firstLine + index }));
    yield lines.filter(({ text }) => text.trim() !== "");
  }
}
