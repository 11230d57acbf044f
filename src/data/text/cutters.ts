// Cuts one file's lines into examples.

import type { Tokenizing } from "./tokenizing.js";

export const DEFAULT_PIECE_LENGTH = 100;

/** A line end closes a sentence that has grown this long, so text without full stops has some. */
const LONGEST_OPEN_SENTENCE = 2000;
/** Unicode's rules end a sentence after a title or an initial. */
const ABBREVIATION = /(?:^|[\s(])(?:Mrs?|Ms|Dr|Prof|St|Sen|Rep|Gen|Gov|vs|[A-HJ-Z])\.\s*$/;

export interface Cut {
  /** Where it starts. */
  readonly line: number;
  readonly text: string;
  readonly tokens: readonly string[];
}

/** Takes lines, each with its line end, and gives the examples that they complete. */
interface Cutter {
  add(text: string, line: number): Cut[];
  finish(): Cut[];
}

export const CUTTERS = { line: byLine, sentence: bySentence, file: byFile, piece: byPiece };

function byLine(tokenizing: Tokenizing): Cutter {
  return {
    add(ended, line): Cut[] {
      const text = ended.replace(/[\r\n]+$/, "");
      return [{ line, text, tokens: tokenizing.split(text) }];
    },
    finish: () => [],
  };
}

/** A sentence may run over several lines, but not over a blank one. */
function bySentence(tokenizing: Tokenizing): Cutter {
  const segmenter = new Intl.Segmenter("en", { granularity: "sentence" });
  let open = "";
  let firstLine = 1;
  function close(): Cut[] {
    const text = open.trim();
    open = "";
    return text === "" ? [] : [{ line: firstLine, text, tokens: tokenizing.split(text) }];
  }
  return {
    add(ended, line): Cut[] {
      const text = ended.trim();
      const sentences = text === "" || open.length > LONGEST_OPEN_SENTENCE ? close() : [];
      firstLine = open === "" ? line : firstLine;
      const joined = open === "" ? text : `${open} ${text}`;
      const lineStart = open.length;
      open = "";
      for (const { segment, index } of segmenter.segment(joined)) {
        if (index > 0 && index >= lineStart && !ABBREVIATION.test(open)) {
          sentences.push(...close());
          firstLine = line;
        }
        open += segment;
      }
      return sentences;
    },
    finish: close,
  };
}

function byFile(tokenizing: Tokenizing): Cutter {
  let text = "";
  return {
    add(ended): Cut[] {
      text += ended;
      return [];
    },
    finish: () => [{ line: 1, text, tokens: tokenizing.split(text) }],
  };
}

function byPiece(tokenizing: Tokenizing, pieceLength = DEFAULT_PIECE_LENGTH): Cutter {
  let tokens: string[] = [];
  let firstLine = 1;
  function takePiece(): Cut {
    const piece = { line: firstLine, text: tokens.join(tokenizing.separator), tokens };
    tokens = [];
    return piece;
  }
  return {
    add(text, line): Cut[] {
      const pieces: Cut[] = [];
      for (const token of tokenizing.split(text)) {
        if (tokens.length === 0) {
          firstLine = line;
        }
        if (tokens.push(token) === pieceLength) {
          pieces.push(takePiece());
        }
      }
      return pieces;
    },
    finish: () => (tokens.length > 0 ? [takePiece()] : []),
  };
}
