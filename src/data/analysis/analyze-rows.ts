import { valueAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { type Batches, gather, together } from "../passes.js";
import type { RawRows } from "../row-store.js";
import { isNumeric, type SchemaOptions } from "../schema/field.js";
import { SchemaSurvey } from "../schema/infer.js";
import type { RawTable } from "../table.js";
import type { TargetKind } from "../target.js";
import { numbersAreClasses } from "../target-kind.js";
import { ColumnProfile } from "./column-profile.js";
import { Distributions } from "./distributions.js";
import type { Analysis } from "./types.js";
import { Variable } from "./variables.js";

/** The work grows with the square of this. */
const MOST_CORRELATED_COLUMNS = 100;

export interface AnalysisOptions {
  readonly schema: SchemaOptions;
  /** Each must be a column of the rows. */
  readonly targets: readonly string[];
  /** What a target of numbers holds. Inferred as in training when absent. */
  readonly targetKind?: TargetKind | undefined;
}

/** Goes over the rows for their types, again for counts and ranges, and again for what needs those. */
export async function analyzeRows(
  rows: RawRows,
  options: AnalysisOptions,
  log: DataLog,
): Promise<Analysis> {
  const profiles = await profileColumns(rows, options, log);
  const profilesByName = new Map(profiles.map((profile) => [profile.field.name, profile]));
  const targets = options.targets.map((name) => {
    const profile = valueAt(profilesByName, name);
    return new Variable(profile, holdsClasses(profile, options.targetKind));
  });
  const distributions = new Distributions(profiles, correlatedColumns(profiles, log), targets);
  await gather(metered(rows, log), distributions);

  const { rejected } = log;
  return {
    source: rows.file,
    rows: { read: rows.rowCount + rejected, analyzed: rows.rowCount, rejected },
    ...distributions.finish(),
  };
}

async function profileColumns(
  rows: RawRows,
  { schema, targets }: AnalysisOptions,
  log: DataLog,
): Promise<ColumnProfile[]> {
  const survey = new SchemaSurvey(rows.names, schema, targets);
  await gather(metered(rows, log), survey);
  const profiles = survey.finish().map(({ field, doubt }) => {
    if (doubt !== undefined) {
      log.warn(doubt);
    }
    return new ColumnProfile(field);
  });
  await gather(metered(rows, log), together(profiles));
  return profiles;
}

function metered(rows: RawRows, log: DataLog): Batches<RawTable> {
  return {
    partitioning: rows.partitioning,
    batches(): AsyncIterable<RawTable> {
      const pass = log.meter?.begin(rows.file, { totalRows: rows.rowCount });
      return pass?.count(rows.batches()) ?? rows.batches();
    },
  };
}

function holdsClasses(profile: ColumnProfile, given: TargetKind | undefined): boolean {
  if (given !== undefined) {
    return given === "classes";
  }
  return numbersAreClasses(profile.values.distinct, profile.isWhole);
}

function correlatedColumns(profiles: readonly ColumnProfile[], log: DataLog): string[] {
  const numeric = profiles.filter(
    ({ field, moments }) => isNumeric(field.type) && moments.count > 0,
  );
  if (numeric.length > MOST_CORRELATED_COLUMNS) {
    log.warn({
      code: "correlations-limited",
      message: `correlations cover the first ${MOST_CORRELATED_COLUMNS} of ${numeric.length} numeric columns`,
    });
  }
  return numeric.slice(0, MOST_CORRELATED_COLUMNS).map(({ field }) => field.name);
}
