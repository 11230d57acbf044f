import type { InitResult } from "../../workflows/init.js";
import { commandOf } from "../../workflows/templates.js";
import { formatCount, shellWord } from "../format.js";
import { type Report, text, toned } from "../report.js";

const MOST_FILES_LISTED = 8;

export function view({ directory, template, files, config }: InitResult): Report {
  const lines = files.slice(0, MOST_FILES_LISTED);
  if (files.length > lines.length) {
    lines.push(`and ${formatCount(files.length - lines.length)} more`);
  }
  const origin = template === null ? "your data" : `the ${template} template`;
  return [
    { title: `Created ${directory} from ${origin}`, blocks: [text(...lines)] },
    { blocks: [text(toned("muted", `Next: lathe ${commandOf(template)} ${shellWord(config)}`))] },
  ];
}
