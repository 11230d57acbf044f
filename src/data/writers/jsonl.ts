import type { CreateFormat } from "./writer.js";

export const jsonl: CreateFormat = ({ names }) => {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  return {
    header: "",
    text: (cell) => JSON.stringify(cell),
    notANumber: "null",
    row: (cells) => `{${cells.map((cell, index) => keys[index] + cell).join(",")}}\n`,
  };
};
