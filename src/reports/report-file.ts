import { extname } from "node:path";
import { UserError } from "../support/errors.js";
import { checkWritable, writeFileAtomically } from "../support/files.js";

type Render<Result> = (result: Result) => string | Promise<string>;

/** The forms that a result can be saved in, by file extension. */
export type ReportForms<Result> = Readonly<Record<`.${string}`, Render<Result>>>;

export function asJson(result: unknown): string {
  return `${JSON.stringify(result, null, 2)}\n`;
}

/** Checks the paths before the work begins, and returns what saves its result under each. */
export async function prepareReports<Result>(
  paths: readonly string[],
  forms: ReportForms<Result>,
): Promise<(result: Result) => Promise<void>> {
  const reports = paths.map((path) => ({ path, render: formOf(path, forms) }));
  for (const path of paths) {
    await checkWritable(path);
  }
  return async (result) => {
    for (const { path, render } of reports) {
      await writeFileAtomically(path, await render(result));
    }
  };
}

function formOf<Result>(path: string, forms: ReportForms<Result>): Render<Result> {
  const render = forms[`.${extname(path).slice(1).toLowerCase()}`];
  if (render === undefined) {
    throw new UserError({
      code: "unknown-report-form",
      at: { file: path },
      message: "a report's form follows its extension, and this one names none",
      hint: `End the name in ${Object.keys(forms).join(" or ")}.`,
    });
  }
  return render;
}
