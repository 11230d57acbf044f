import type { GetFromZooResult } from "../../workflows/zoo.js";
import { type FactsBlock, type Report, text, toned } from "../report.js";

export function view({ name, out, weights }: GetFromZooResult): Report {
  const facts: FactsBlock["facts"] = [
    [weights === null ? "config" : "model", out],
    ["weights", weights ?? "none: it trains from the start"],
  ];
  const next = weights === null ? "lathe train CONFIG --data PATH" : "lathe predict MODEL IMAGES";
  return [
    { title: `Wrote ${name}`, blocks: [{ kind: "facts", facts }] },
    { blocks: [text(toned("muted", `Next: ${next}`))] },
  ];
}
