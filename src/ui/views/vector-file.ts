import { countOf } from "../format.js";
import { type Report, text } from "../report.js";

interface WrittenWords {
  readonly out: string | null;
  readonly words: number;
}

export function view({ out, words }: WrittenWords): Report {
  return [{ blocks: [text(`Wrote ${out}: ${countOf(words, "word")}`)] }];
}
