import type { InitResult } from "../../workflows/init.js";
import { shellWord } from "../format.js";
import { type Report, text, toned } from "../report.js";

export function view({ directory, template, files, config }: InitResult): Report {
  return [
    { title: `Created ${directory} from the ${template} template`, blocks: [text(...files)] },
    { blocks: [text(toned("muted", `Next: lathe train ${shellWord(config)}`))] },
  ];
}
