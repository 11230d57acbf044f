import { expect } from "vitest";
import { ConfigError, LatheError } from "../../src/index.js";

/** Gives what a user gets from some settings, and trains only once for each. */
export function outcomesOf(trainWith) {
  const outcomes = new Map();
  return (set) => {
    const outcome =
      outcomes.get(String(set)) ??
      trainWith(set).then(
        ({ weightsSha256, rows, evaluation }) => ({ weightsSha256, rows, evaluation }),
        (error) => {
          expect(error).toBeInstanceOf(LatheError);
          // A trial with a slip in it must not pass as a refusal.
          expect(error).not.toBeInstanceOf(ConfigError);
          return { refused: error.code };
        },
      );
    outcomes.set(String(set), outcome);
    return outcome;
  };
}
