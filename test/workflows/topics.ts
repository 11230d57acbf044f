import { createHash } from "node:crypto";
import { csv } from "./harness.js";

export const TOPICS = {
  sea: ["boat", "sail", "wave", "harbour", "anchor", "tide", "red", "gull"],
  farm: ["plough", "barn", "wheat", "cow", "fence", "hay", "goat", "field"],
  sky: ["star", "moon", "comet", "orbit", "planet", "sun", "dusk", "cloud"],
};

const NAMES = Object.keys(TOPICS);

export const topicOf = (row) => NAMES[row % NAMES.length];

/** Words of one topic, with "the" among them. */
export function sentenceOf(row, length = 12) {
  const words = [...TOPICS[topicOf(row)], "the"];
  const draws = createHash("shake256", { outputLength: length }).update(String(row)).digest();
  return Array.from(draws, (draw) => words[draw % words.length]).join(" ");
}

export const topicRow = (row) => `r${row},${sentenceOf(row)},${topicOf(row)}`;

export const topicTable = (rows) => csv("id,body,y", rows);
