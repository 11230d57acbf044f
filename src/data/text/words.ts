// Words by Unicode's rules (UAX 29). Intl.Segmenter is slow, so it sees only what is not plain ASCII.

const JOINER = String.raw`(?<=[A-Za-z])['.](?=[A-Za-z])|(?<=\d)['.,;](?=\d)`;
const PLAIN_WORD = new RegExp(`[A-Za-z0-9]+(?:(?:${JOINER})[A-Za-z0-9]+)*`, "g");
const PLAIN_TOKEN = new RegExp(`${PLAIN_WORD.source}|\\S`, "g");
/** Versions of ICU differ on `@`, and on a colon between letters. */
const NOT_PLAIN = /[\u0080-\uffff_@]|:[A-Za-z]/;
/** No word spans two of these. U+202F and U+FEFF count as spaces in JavaScript, yet join words. */
const CHUNK = /[^\S\u202f\ufeff]*(?:[\S\u202f\ufeff]+|$)/g;

const MOST_REMEMBERED = 100_000;

/** For pure functions of a word, which a corpus calls again and again with the same ones. */
export function remembering<Result>(compute: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    let result = known.get(text);
    if (result === undefined) {
      if (known.size === MOST_REMEMBERED) {
        known.clear();
      }
      result = compute(text);
      known.set(text, result);
    }
    return result;
  };
}

/** With `punctuation`, each mark or symbol is a token too. */
export function wordCutter(punctuation: boolean): (text: string) => string[] {
  const plain = punctuation ? PLAIN_TOKEN : PLAIN_WORD;
  let segmenter: Intl.Segmenter | undefined;
  const segment = remembering((chunk): string[] => {
    // A fixed locale, so that the machine's own changes no token.
    segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
    const tokens: string[] = [];
    for (const { segment: token, isWordLike } of segmenter.segment(chunk)) {
      if (isWordLike || (punctuation && token.trim() !== "")) {
        tokens.push(token);
      }
    }
    return tokens;
  });
  return (text) => {
    if (!NOT_PLAIN.test(text)) {
      return text.match(plain) ?? [];
    }
    const tokens: string[] = [];
    for (const chunk of text.match(CHUNK) ?? []) {
      for (const token of NOT_PLAIN.test(chunk) ? segment(chunk) : (chunk.match(plain) ?? [])) {
        tokens.push(token);
      }
    }
    return tokens;
  };
}
