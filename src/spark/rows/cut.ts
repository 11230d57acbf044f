// Cuts files of lines into pieces of whole records.

import { countLineEnds } from "../../data/readers/text.js";
import { mentionsTotals } from "../../data/readers/totals.js";
import type { OpenTable } from "../../data/source.js";
import { itemAt } from "../../support/lists.js";
import type { Cluster, Dataset } from "../cluster.js";
import { fromFrame } from "../executor-task.js";
import { type Edges, edgesOf } from "./edges.js";
import type { SourceFile } from "./files.js";
import { bodyOffsetOf, type FileLayout, probeLayout } from "./probe.js";
import { type Cut, type QuoteScan, quotesTask, stitch, type Transitions } from "./quotes.js";
import type { PlannedPiece } from "./reading-plan.js";
import { fetchExcerpts, type Segment, spansOf, takeCensus } from "./segments.js";

/** Of each end of a file. It is several times what detection looks at. */
const END_BYTES = 256 * 1024;
/** Bounds the memory that the ends of many files take. */
const FILES_AT_ONCE = 200;

interface SplitFile {
  readonly index: number;
  readonly segments: readonly Segment[];
  readonly layout: FileLayout;
  readonly hasMark: boolean;
  readonly bodyOffset: number;
  readonly mayEndInTotals: boolean;
}

export interface CutFiles {
  readonly edges: readonly Edges[];
  readonly layouts: Map<number, FileLayout>;
  readonly pieces: PlannedPiece[];
  /** The indices of the files whose last row needs a look. */
  readonly mayEndInTotals: readonly number[];
}

/** Undefined if some file cannot be read from `lines`. */
export async function cutFiles(
  cluster: Cluster,
  lines: Dataset,
  source: readonly SourceFile[],
  open: OpenTable,
): Promise<CutFiles | undefined> {
  const census = await takeCensus(cluster, lines, source.length);
  if (census.some(([first]) => first === undefined || first.isBinary)) {
    return undefined;
  }
  const edges = source.map((file, index) => edgesOf(file, itemAt(census, index)));
  const spread = census.filter(({ length }) => length > 1);
  const files: SplitFile[] = [];
  for (let first = 0; first < spread.length; first += FILES_AT_ONCE) {
    const group = spread.slice(first, first + FILES_AT_ONCE);
    const ends = await fetchExcerpts(cluster, lines, group.flatMap(endsOf));
    for (const [place, segments] of group.entries()) {
      const index = itemAt(segments, 0).file;
      const start = itemAt(ends, 2 * place);
      const head = start.subarray(0, start.lastIndexOf("\n") + 1);
      const layout = await probeLayout(
        itemAt(source, index).name,
        head,
        itemAt(edges, index),
        open,
      );
      if (layout === undefined) {
        return undefined;
      }
      const tail = itemAt(ends, 2 * place + 1).toString("latin1");
      const mayEndInTotals = layout.rows !== undefined && mentionsTotals(tail);
      const { hasMark } = itemAt(edges, index);
      files.push({
        hasMark,
        index,
        segments,
        layout,
        bodyOffset: bodyOffsetOf(head, layout),
        mayEndInTotals,
      });
    }
  }
  return {
    edges,
    layouts: new Map(files.map(({ index, layout }) => [index, layout])),
    pieces: await piecesOf(cluster, lines, files),
    mayEndInTotals: files.filter((file) => file.mayEndInTotals).map(({ index }) => index),
  };
}

function endsOf(segments: readonly Segment[]): ReturnType<typeof spansOf>[] {
  const { offset, bytes } = itemAt(segments, -1);
  const size = offset + bytes;
  return [spansOf(segments, 0, END_BYTES), spansOf(segments, size - END_BYTES, size)];
}

async function piecesOf(
  cluster: Cluster,
  lines: Dataset,
  files: readonly SplitFile[],
): Promise<PlannedPiece[]> {
  const transitions = await scanQuotes(cluster, lines, files);
  const cuts = files.flatMap((file) => {
    const found = stitch(file.segments, file.bodyOffset, (segment) => {
      return transitions.get(`${segment.partition} ${segment.file}`);
    });
    return found.map((cut) => ({ cut, file }));
  });
  const spans = cuts.map(({ cut, file }) => spansOf(file.segments, cut.start, cut.segment.offset));
  const carried = await fetchExcerpts(cluster, lines, spans);
  return cuts.map(({ cut, file }, index) => pieceOf(cut, file, itemAt(carried, index)));
}

async function scanQuotes(
  cluster: Cluster,
  lines: Dataset,
  files: readonly SplitFile[],
): Promise<Map<string, Transitions>> {
  const scans = files.flatMap(({ segments, layout: { rows }, bodyOffset }): QuoteScan[] => {
    const quoted = segments.slice(0, -1).filter(({ hasQuote }) => hasQuote);
    const spans = spansOf(quoted, bodyOffset, Number.POSITIVE_INFINITY);
    return rows === undefined ? [] : spans.map((span) => ({ ...span, separator: rows.separator }));
  });
  const transitions = new Map<string, Transitions>();
  if (scans.length > 0) {
    const scanned = await cluster.map({ task: quotesTask, options: scans }, lines);
    for await (const frame of cluster.collect(scanned)) {
      transitions.set(`${frame.partition} ${frame.key}`, fromFrame(frame));
    }
  }
  return transitions;
}

function pieceOf({ segment, start, end }: Cut, file: SplitFile, carried: Buffer): PlannedPiece {
  const firstLine =
    start === file.bodyOffset
      ? (file.layout.rows?.firstLine ?? 1)
      : segment.firstLine - countLineEnds(carried.toString("latin1"));
  return {
    partition: segment.partition,
    file: segment.file,
    from: Math.max(0, start - segment.offset),
    to: end - segment.offset,
    carried,
    firstLine,
    encoding: file.hasMark ? "utf-8" : encodingBefore(firstLine, file.segments),
  };
}

function encodingBefore(line: number, segments: readonly Segment[]): PlannedPiece["encoding"] {
  const { foreign, firstLine = 0 } = segments.find((segment) => segment.foreign) ?? {};
  if (foreign === undefined || firstLine + foreign.line >= line) {
    return undefined;
  }
  return foreign.isUtf8 ? "utf-8" : "windows-1252";
}
