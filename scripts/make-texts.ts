// Generates datasets/sentences.txt and datasets/codes.csv.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { itemAt, range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";

const SENTENCES = 600;
const CODES = 3000;
const MALFORMED_EVERY = 20;

type Pick = (choices: ArrayLike<string>) => string;

/** So many different texts, each made from the choices that its attempt's number decides. */
function distinct(count: number, make: (pick: Pick, place: number) => string): string[] {
  const texts = new Set<string>();
  for (let attempt = 0; texts.size < count; attempt++) {
    const digest = createHash("sha256").update(String(attempt)).digest();
    let drawn = 0;
    const pick: Pick = (choices) => itemAt(choices, digest.readUInt8(drawn++) % choices.length);
    texts.add(make(pick, texts.size));
  }
  return [...texts];
}

function sentence(pick: Pick): string {
  const adjective = pick(["curious", "hungry", "sleepy", "young"]);
  const animal = pick(["penguin", "walrus", "albatross", "dolphin"]);
  const ending = pick(["", "s"]);
  const verb = pick(["follow", "ignore", "admire", "greet"]) + (ending === "s" ? "" : "s");
  const subject = animal + (ending === "s" && animal.endsWith("s") ? "es" : ending);
  const object = pick(["boat", "iceberg", "whale", "lighthouse"]);
  const time = pick(["", " at night", " every morning"]);
  return `the ${adjective} ${subject} ${verb} the ${object}${time}.`;
}

function codeRow(pick: Pick, place: number): string {
  const [letters, digits] = ["ABCDEF", "0123456789"];
  if (place % MALFORMED_EVERY === MALFORMED_EVERY - 1) {
    const rest = range(Number(pick("34"))).map(() => pick(`${letters}${digits}-`));
    return `${pick(digits)}${rest.join("")},malformed`;
  }
  const number = range(Number(pick("23"))).map(() => pick(digits));
  return `${pick(letters)}-${number.join("")},valid`;
}

function save(name: string, lines: readonly string[]): void {
  writeFileSync(packagePath("datasets", name), `${lines.join("\n")}\n`);
}

save("sentences.txt", distinct(SENTENCES, sentence));
save("codes.csv", ["code,kind", ...distinct(CODES, codeRow)]);
