// Settles how a source is read in partitions.

import { readerOfPath } from "../../data/readers/index.js";
import { hasConventions } from "../../data/schema/conventions.js";
import type { OpenTable } from "../../data/source.js";
import type { Header } from "../../data/table.js";
import { UserError } from "../../support/errors.js";
import type { Cluster, Dataset, Shared } from "../cluster.js";
import { toFrame } from "../executor-task.js";
import { cutFiles } from "./cut.js";
import type { SourceFile } from "./files.js";
import { LINE_FORMATS } from "./probe.js";
import type { ReadingPlan } from "./reading-plan.js";
import { Surveyor, type Watched } from "./surveys.js";

/** Map a task over `dataset`, with `plan` as its first shared value, and call `tablesOf`. */
export interface PlannedSource {
  readonly dataset: Dataset;
  readonly plan: Shared;
  /** That of the first file, if planning has read it. */
  readonly header?: Header | undefined;
}

export interface SourceToPlan {
  /** As messages name it. */
  readonly source: string;
  readonly files: readonly SourceFile[];
  readonly open: OpenTable;
  readonly watched?: Watched | undefined;
}

const SMALL_FILE_BYTES = 4 * 1024 ** 2;
const MANY_FILES_PER_SLOT = 4;
/** A frame is one of the JVM's arrays. */
const LARGEST_WHOLE_FILE = 2 ** 31 - 1024;

export async function planSource(cluster: Cluster, request: SourceToPlan): Promise<PlannedSource> {
  const { files } = request;
  const mayBeLines = files.every(({ name }) =>
    LINE_FORMATS.includes(readerOfPath(name)?.name ?? "csv"),
  );
  const areManyAndSmall =
    files.length >= MANY_FILES_PER_SLOT * cluster.slots &&
    files.every(({ bytes }) => bytes <= SMALL_FILE_BYTES);
  if (mayBeLines && !areManyAndSmall) {
    const lines = await cluster.keep(await cluster.readLines(files));
    const plan = await planPieces(cluster, lines, request);
    if (plan !== undefined) {
      const header = plan.layouts.get(0)?.header;
      return { dataset: lines, plan: await cluster.share(toFrame(plan).bytes), header };
    }
    await cluster.release(lines);
  }
  return planWholeFiles(cluster, request);
}

async function planWholeFiles(
  cluster: Cluster,
  request: Pick<SourceToPlan, "source" | "files">,
): Promise<PlannedSource> {
  const tooLarge = request.files.find(({ bytes }) => bytes > LARGEST_WHOLE_FILE);
  if (tooLarge !== undefined) {
    throw new UserError({
      code: "file-too-large",
      at: { file: tooLarge.name },
      message: "--spark gives each file of this source whole to a task, and this one is over 2 GiB",
      hint: "Save it as several files, or give only CSV or JSON Lines in UTF-8.",
    });
  }
  const dataset = await cluster.readFiles(request.files);
  return { dataset, plan: await cluster.share(toFrame(uncut(request)).bytes) };
}

function uncut({ source, files }: Pick<SourceToPlan, "source" | "files">): ReadingPlan {
  const names = files.map(({ name }) => name);
  return { source, names, edges: [], layouts: new Map(), pieces: [], shown: new Map() };
}

async function planPieces(
  cluster: Cluster,
  lines: Dataset,
  request: SourceToPlan,
): Promise<ReadingPlan | undefined> {
  const cut = await cutFiles(cluster, lines, request.files, request.open);
  if (cut === undefined) {
    return undefined;
  }
  const plan = { ...uncut(request), edges: cut.edges, layouts: cut.layouts, pieces: cut.pieces };
  const surveyor = new Surveyor(cluster, lines, plan);
  if (!(await surveyor.settleColumns())) {
    return undefined;
  }
  await surveyor.findLastRows(cut.mayEndInTotals);
  const { watched } = request;
  return watched !== undefined && hasConventions(watched.fields)
    ? { ...plan, shown: await surveyor.findConventions(watched) }
    : plan;
}
