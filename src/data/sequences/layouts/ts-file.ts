// The .ts format of sktime and aeon: `#` comments, `@` keys, and after `@data` a series on each
// line, with commas between values and colons between channels and before the label.

import { quote, UserError } from "../../../support/errors.js";
import { counted, type RowProblem } from "../../log.js";
import { readLines } from "../../readers/lines.js";
import type { ReaderInput } from "../../readers/reader.js";

export interface TsCase {
  readonly line: number;
  readonly label: string | undefined;
  readonly channels: readonly (readonly Point[])[];
}

interface Point {
  readonly time?: string;
  readonly value: string;
}

/** By the key in lower case, the words after it. */
type Keys = ReadonlyMap<string, readonly string[]>;

type Fault = Pick<RowProblem, "message" | "hint">;

// Time stamps stand in brackets, and may hold colons themselves.
const COLON_OUTSIDE_BRACKETS = /:(?![^()]*\))/;
const STAMPED_POINT = /^\s*\(([^()]+),([^(),]*)\)\s*$/;

export async function readTsFile(input: ReaderInput): Promise<TsCase[]> {
  const { file, log } = input;
  const keys = new Map<string, readonly string[]>();
  const cases: TsCase[] = [];
  for await (const lines of readLines(input, undefined)) {
    for (const { text, line } of lines.filter((one) => !/^\s*[#%]/.test(one.text))) {
      if (!keys.has("@data")) {
        const [key = "", ...words] = text.trim().split(/\s+/);
        if (!key.startsWith("@")) {
          throw notTs(file, line, `expected a key such as @data, found ${quote(text)}`);
        }
        keys.set(key.toLowerCase(), words);
        continue;
      }
      const parsed = parseCase(text.trim(), line, keys);
      const fault = findFault(parsed, keys, cases[0]);
      if (fault === undefined) {
        cases.push(parsed);
      } else {
        log.reject({ ...fault, code: "bad-ts-case", at: { file, line } });
      }
    }
  }
  if (!keys.has("@data")) {
    throw notTs(file, undefined, "it has no line @data");
  }
  return cases;
}

function notTs(file: string, line: number | undefined, message: string): UserError {
  const hint = "A .ts file has its @ keys, then @data, then a series on each line.";
  return new UserError({ code: "bad-ts-file", at: { file, line }, message, hint });
}

function isOn(keys: Keys, key: string): boolean {
  return keys.get(key)?.[0]?.toLowerCase() === "true";
}

function parseCase(text: string, line: number, keys: Keys): TsCase {
  const isStamped = isOn(keys, "@timestamps");
  const parts = text.split(isStamped ? COLON_OUTSIDE_BRACKETS : ":");
  const hasLabel = isOn(keys, "@classlabel") || isOn(keys, "@targetlabel");
  const label = hasLabel ? parts.pop()?.trim() : undefined;
  const channels = parts.map((part): Point[] => {
    if (part.trim() === "") {
      return [];
    }
    if (!isStamped) {
      return part.split(",").map((value) => ({ value }));
    }
    return part.split(/(?<=\))\s*,/).map((point) => {
      const [, time, value = point] = STAMPED_POINT.exec(point) ?? [];
      return { time: time?.trim(), value };
    });
  });
  return { line, label, channels };
}

function findFault({ label, channels }: TsCase, keys: Keys, first?: TsCase): Fault | undefined {
  const points = channels.flat();
  if (points.length === 0) {
    return { message: "this series has no values", hint: "Write VALUES:LABEL, as in 1,2,3:a." };
  }
  const stated = isOn(keys, "@univariate") ? 1 : Number(keys.get("@dimensions")?.[0]);
  const width = stated || first?.channels.length || channels.length;
  if (channels.length !== width) {
    const message = `this series has ${counted(channels.length, "channel")}, ${width} expected`;
    return { message, hint: "Put a colon between channels, and one before the label." };
  }
  const unstamped = isOn(keys, "@timestamps") && points.find(({ time }) => time === undefined);
  if (unstamped) {
    const message = `expected (time,value), found ${quote(unstamped.value)}`;
    return { message, hint: "Correct it, or set @timeStamps to false." };
  }
  const length = isOn(keys, "@equallength") ? Number(keys.get("@serieslength")?.[0]) : 0;
  const odd = length > 0 && channels.find((channel) => channel.length !== length);
  if (odd) {
    const message = `a channel has ${counted(odd.length, "value")}, but @seriesLength is ${length}`;
    return { message, hint: "Complete it, or set @equalLength to false." };
  }
  const classes = keys.get("@classlabel")?.slice(1) ?? [];
  const isListed = classes.some((name) => name.toLowerCase() === label?.toLowerCase());
  if (label && label !== "?" && classes.length > 0 && !isListed) {
    const message = `the label ${quote(label)} is not among those of @classLabel`;
    return { message, hint: "Correct it, or add it to that line." };
  }
  return undefined;
}
