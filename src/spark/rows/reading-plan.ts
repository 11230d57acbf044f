import type { LabelCount, Piece } from "../../data/readers/pieces.js";
import type { ShownByFile } from "../../data/schema/conventions.js";
import { itemAt } from "../../support/lists.js";
import { fromFrame, type TaskContext } from "../executor-task.js";
import type { Edges } from "./edges.js";
import type { FileLayout } from "./probe.js";
import type { Span } from "./segments.js";

/** The records that end in a segment. */
export interface PlannedPiece extends Span, Pick<Piece, "firstLine" | "encoding"> {
  /** The start of its first record, from earlier segments. */
  readonly carried: Uint8Array;
  before?: LabelCount;
}

/** What every task knows of the source. Plain data. */
export interface ReadingPlan {
  /** The source as messages name it. */
  readonly source: string;
  /** Its files, likewise. */
  readonly names: readonly string[];
  /** One for each file, if they are read as lines. */
  readonly edges: readonly Edges[];
  /** By index, the files that are read in pieces. Any other lies whole in one partition. */
  readonly layouts: Map<number, FileLayout>;
  readonly pieces: readonly PlannedPiece[];
  readonly shown: ShownByFile;
}

export function planOf({ shared }: TaskContext): ReadingPlan {
  return fromFrame({ bytes: itemAt(shared, 0) });
}
