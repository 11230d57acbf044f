// Generates datasets/notes.csv.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { itemAt, range } from "../src/support/lists.js";
import { packagePath } from "../src/support/package-root.js";

const NOTES = 160;
const SENTENCES = 3;

const TOPICS = Object.entries({
  baking: ["knead bake whisk sift glaze", "dough flour batter loaf pastry", "oven kitchen bakery"],
  cycling: [
    "pump oil tighten align swap",
    "tyre chain brake saddle pedal",
    "garage track workshop",
  ],
  gardening: [
    "prune water sow weed mulch",
    "rose hedge seedling tomato fern",
    "greenhouse bed yard",
  ],
  sailing: ["hoist reef moor rig stow", "mainsail anchor jib dinghy mast", "harbour marina bay"],
});
const TIMES = ["today", "tomorrow", "before lunch", "on Friday", "next week", "this evening"];

function sentence(words: readonly string[], key: string): string {
  const digest = createHash("sha256").update(key).digest();
  const lists = [...words.map((list) => list.split(" ")), TIMES];
  const [verb, thing, place, time] = lists.map(
    (choices, index) => choices[digest.readUInt8(index) % choices.length],
  );
  return `We ${verb} the ${thing} at the ${place} ${time}.`;
}

const rows = range(NOTES).map((note) => {
  const [topic, words] = itemAt(TOPICS, note % TOPICS.length);
  const text = range(SENTENCES).map((index) => sentence(words, `${note} ${index}`));
  return `note-${note + 1},${topic},${text.join(" ")}\n`;
});
writeFileSync(packagePath("datasets", "notes.csv"), `id,topic,text\n${rows.join("")}`);
