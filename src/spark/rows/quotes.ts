// Moves the cuts between partitions to the boundaries of records. A segment starts at a line, so
// either at a record or inside a quoted cell. Its task tries both, and the coordinator, going
// through the segments in order, knows which is true.

import { endOfWholeRows } from "../../data/readers/records.js";
import { LONGEST_ROW_BYTES } from "../../data/readers/text.js";
import { UserError } from "../../support/errors.js";
import { type ExecutorTask, toFrame } from "../executor-task.js";
import { findFor, type Segment, type Span, segmentsOf, within } from "./segments.js";

export interface QuoteScan extends Span {
  readonly separator: string;
}

/** Where a segment's last whole record ends. Null if the record that it starts in goes on. */
type End = number | null;

export interface Transitions {
  readonly fromRecord: End;
  readonly fromQuotes: End;
}

/** Stands for the earlier lines of a quoted cell. */
const OPEN_CELL = '"\n';

/** The reader's limit counts characters, which take up to three bytes. */
const LONGEST_RECORD_BYTES = 3 * LONGEST_ROW_BYTES;

class Walk {
  #end: End = null;
  #isFaulty = false;

  constructor(
    private readonly separator: string,
    private isInQuotes: boolean,
  ) {}

  add(lines: string, offset: number): void {
    if (this.#isFaulty) {
      return;
    }
    const before = this.isInQuotes ? OPEN_CELL : "";
    try {
      const block = { text: before + lines, firstLine: 1 };
      const end = endOfWholeRows(block, this.separator, "") - before.length;
      this.#end = end < 0 ? this.#end : offset + end;
      this.isInQuotes = end < lines.length;
    } catch (error) {
      if (!(error instanceof UserError)) {
        throw error;
      }
      this.#isFaulty = true;
    }
  }

  /** A segment with a fault keeps all its bytes, so that its reader reports the fault. */
  end(length: number): End {
    return this.#isFaulty ? length : this.#end;
  }
}

export const quotesTask: ExecutorTask<readonly QuoteScan[]> = {
  name: "rows.quotes",
  async *run(scans, context) {
    for await (const segment of segmentsOf(context)) {
      const scan = findFor(scans, segment);
      if (scan === undefined) {
        continue;
      }
      const fromRecord = new Walk(scan.separator, false);
      const fromQuotes = new Walk(scan.separator, true);
      let offset = scan.from;
      for await (const chunk of within(segment.chunks, scan)) {
        const lines = chunk.toString("latin1");
        fromRecord.add(lines, offset);
        fromQuotes.add(lines, offset);
        offset += chunk.length;
      }
      const ends = { fromRecord: fromRecord.end(offset), fromQuotes: fromQuotes.end(offset) };
      yield toFrame(ends satisfies Transitions, segment.file);
    }
  },
};

/** The bytes of a file that a segment's task reads: the records that end in the segment. */
export interface Cut {
  readonly segment: Segment;
  readonly start: number;
  readonly end: number;
}

/** `transitionsOf` gives undefined for a segment without quotes. */
export function stitch(
  segments: readonly Segment[],
  bodyOffset: number,
  transitionsOf: (segment: Segment) => Transitions | undefined,
): Cut[] {
  const cuts: Cut[] = [];
  let start = bodyOffset;
  for (const segment of segments) {
    const { offset, bytes } = segment;
    const { fromRecord = bytes, fromQuotes = null } = transitionsOf(segment) ?? {};
    const isInQuotes = start < offset;
    const ownEnd = isInQuotes ? fromQuotes : fromRecord;
    // A quote that is never closed is left for the reader to report.
    const isEndless = ownEnd === null && offset + bytes - start > LONGEST_RECORD_BYTES;
    if (isEndless || segment === segments.at(-1)) {
      cuts.push({ segment, start, end: offset + bytes });
      break;
    }
    if (ownEnd !== null && offset + ownEnd > start) {
      cuts.push({ segment, start, end: offset + ownEnd });
      start = offset + ownEnd;
    }
  }
  return cuts;
}
