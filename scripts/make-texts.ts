// Generates sentences.txt, codes.csv and tickets.csv in datasets/.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { itemAt, range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";

const SENTENCES = 600;
const CODES = 3000;
const TICKETS = 900;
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

const TEAMS = {
  billing: {
    things: ["invoice", "refund", "payment", "receipt", "monthly fee", "order"],
    troubles: ["shows the wrong amount", "was charged twice", "lacks the discount", "is wrong"],
  },
  delivery: {
    things: ["parcel", "package", "shipment", "box", "replacement", "order"],
    troubles: ["went to another address", "came damaged", "is stuck at the depot", "is late"],
  },
  technical: {
    things: ["app", "login page", "password reset", "dashboard", "update", "order"],
    troubles: ["keeps crashing", "shows an error", "will not load", "is too slow"],
  },
};

/** Some name another team's thing as well, so that single words do not settle the team. */
function ticketRow(pick: Pick, place: number): string {
  const teams = Object.entries(TEAMS);
  const [team, { things, troubles }] = itemAt(teams, place % teams.length);
  const other = pick(
    teams.flatMap(([, each]) => each.things).filter((thing) => !things.includes(thing)),
  );
  const greeting = pick(["", "Hello. ", "Good morning. ", "Sorry to write again. "]);
  const aside = pick(["My", "My", `The ${other} is fine but my`]);
  const ending = pick(["", " Please help.", " Can you check?", " Thanks!"]);
  return `${greeting}${aside} ${pick(things)} ${pick(troubles)}.${ending},${team}`;
}

function save(name: string, lines: readonly string[]): void {
  writeFileSync(packagePath("datasets", name), `${lines.join("\n")}\n`);
}

save("sentences.txt", distinct(SENTENCES, sentence));
save("codes.csv", ["code,kind", ...distinct(CODES, codeRow)]);
save("tickets.csv", ["message,team", ...distinct(TICKETS, ticketRow)]);
