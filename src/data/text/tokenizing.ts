import * as z from "zod";
import { tokenizers } from "./tokenizers.js";

export const tokenizingOptions = z.object({
  tokenizer: tokenizers.choice().prefault("characters").describe("How text is cut into tokens."),
  lowercase: z.boolean().default(false).describe("Turns the text to lower case first."),
});

export type TokenizingOptions = z.output<typeof tokenizingOptions>;

/** Carries text to tokens and back. */
export interface Tokenizing {
  readonly noun: string;
  readonly separator: string;
  split(text: string): string[];
}

export function openTokenizing({ tokenizer, lowercase }: TokenizingOptions): Tokenizing {
  const { entry, options } = tokenizers.resolve(tokenizer);
  const cut = entry.create(options);
  return {
    noun: entry.noun,
    separator: entry.separator,
    split(text): string[] {
      // The same text is the same tokens, whichever system saved it.
      const uniform = text.replace(/\r\n?/g, "\n").normalize("NFC");
      return cut(lowercase ? uniform.toLowerCase() : uniform);
    },
  };
}
