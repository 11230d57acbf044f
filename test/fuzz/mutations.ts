// Each mutation takes a file's bytes and a Random, and gives other bytes.

import { unzipSync, zipSync } from "fflate";

const EDGES = [0, 1, -1, 2, 3, 7, 255, 65_536, 2 ** 31 - 1, 2 ** 31, 2 ** 32, 2 ** 53];
const NUMBERS = [...EDGES, 0.5, -1e-300, 1e300];
const NAMES = ["", " ", "x", "0", "constructor", "__proto__", "batch", "time", "猫\u0000"];
const OTHERS = [null, true, false, [], {}, [[]], [null], [0], ["x"], { x: 1 }];
const MARKS = [..."\"'`,;:()[]{}<>=!&|*?@#%-+.\\\n\r\t \u0000\ufeff", "NaN", "1e999", "é"];
const TOKEN = /-?\d+(?:\.\d+)?|\w+|./gsu;

const spliced = (bytes, start, end, middle = []) =>
  Buffer.concat([bytes.subarray(0, start), Buffer.from(middle), bytes.subarray(end)]);

function edgeBytes(random) {
  const whole = Buffer.alloc(8);
  whole.writeBigInt64LE(BigInt(random.pick(EDGES)));
  const field = whole.subarray(0, random.pick([1, 2, 4, 4, 8]));
  return random.below(2) === 0 ? field : field.reverse();
}

function editBytes(bytes, random) {
  // Headers and directories lie at the ends.
  const near = random.below(Math.min(bytes.length, 160));
  const anywhere = random.below(bytes.length);
  const at = random.pick([near, Math.max(bytes.length - 1 - near, 0), anywhere, anywhere]);
  const span = 1 + random.below(16);
  const overwrite = (field) => spliced(bytes, at, at + field.length, field);
  const edits = {
    flip: () => overwrite([bytes[at] ^ (1 << random.below(8))]),
    byte: () => overwrite([random.below(256)]),
    step: () => overwrite([bytes[at] + random.pick([-1, 1])]),
    edge: () => overwrite(edgeBytes(random)),
    copy: () => overwrite(bytes.subarray(anywhere, anywhere + span)),
    cut: () => bytes.subarray(0, at),
    drop: () => spliced(bytes, at, at + span),
    repeat: () => spliced(bytes, at, at, bytes.subarray(at, at + span)),
  };
  const name = random.pick(Object.keys(edits));
  random.notes.push(`${name} at byte ${at}`);
  return edits[name]();
}

export function mutateBytes(bytes, random) {
  let changed = Buffer.from(bytes);
  for (let left = random.editCount(); left > 0; left--) {
    changed = editBytes(changed, random);
  }
  return changed;
}

/** Changes words, numbers and marks. `words` are further ones of the format. */
export function mutateText(bytes, random, words = []) {
  const tokens = Buffer.from(bytes).toString().match(TOKEN) ?? [];
  for (let left = random.editCount(); left > 0; left--) {
    const places = [...tokens.keys()];
    const numbers = places.filter((place) => /^-?\d/.test(tokens[place]));
    const isNumber = numbers.length > 0 && random.below(3) === 0;
    const at = isNumber ? random.pick(numbers) : random.below(tokens.length);
    const known = [...tokens, ...words];
    const others = isNumber ? NUMBERS : random.pick([MARKS, NAMES, NUMBERS, known, known]);
    const token = String(random.pick(others));
    const dropped = isNumber ? 1 : random.pick([0, 1, 1, 1 + random.below(12)]);
    const old = tokens.splice(at, dropped, token).join("");
    random.notes.push(`${JSON.stringify(old)} becomes ${JSON.stringify(token)}`);
  }
  return Buffer.from(tokens.join(""));
}

const isBranch = (value) =>
  typeof value === "object" && value !== null && !ArrayBuffer.isView(value);

/** Every place in a tree, grouped by its path without indices, so that long lists weigh little. */
function placesOf(owner, kind = "", path = "", groups = new Map()) {
  for (const [key, value] of Object.entries(owner)) {
    const ownKind = Array.isArray(owner) ? `${kind}[]` : `${kind}.${key}`;
    const group = groups.get(ownKind) ?? [];
    group.push({ owner, key, value, path: `${path}/${key}` });
    groups.set(ownKind, group);
    if (isBranch(value)) {
      placesOf(value, ownKind, `${path}/${key}`, groups);
    }
  }
  return groups;
}

/** Another value of the same type, which a schema is likely to let through. */
function similarTo(value, random) {
  if (typeof value === "number") {
    return random.pick([value + 1, value - 1, random.pick(NUMBERS), random.pick(NUMBERS)]);
  }
  if (typeof value === "string") {
    return random.pick([random.pick(NAMES), mutateText(Buffer.from(value), random).toString()]);
  }
  if (Array.isArray(value)) {
    return random.pick([[], value.slice(1), value.toReversed(), [...value, ...value.slice(-1)]]);
  }
  return ArrayBuffer.isView(value) ? mutateBytes(value, random) : !value;
}

function editTree(root, random) {
  const groups = [...placesOf(root ?? {}).values()];
  if (groups.length === 0) {
    return;
  }
  const group = random.pick(groups);
  const { owner, key, value, path } = random.pick(group);
  const edits = [
    () => similarTo(value, random),
    () => similarTo(value, random),
    () => random.pick(group).value,
    () => random.pick(random.pick(groups)).value,
    () => random.pick(random.pick([OTHERS, NAMES, NUMBERS])),
    () => undefined,
  ];
  const next = structuredClone(random.pick(edits)());
  random.notes.push(`${path} becomes ${JSON.stringify(next)?.slice(0, 60) ?? "absent"}`);
  if (next !== undefined) {
    owner[key] = next;
  } else if (Array.isArray(owner)) {
    owner.splice(Number(key), 1);
  } else {
    delete owner[key];
  }
}

function mutateTree(root, random) {
  for (let left = random.editCount(); left > 0; left--) {
    editTree(root, random);
  }
  return root;
}

export const parseJson = (bytes) => JSON.parse(Buffer.from(bytes).toString());
export const jsonBytes = (value) => Buffer.from(JSON.stringify(value));

export const mutateJson = (bytes, random) => jsonBytes(mutateTree(parseJson(bytes), random));

export function mutateJsonLines(bytes, random) {
  const lines = Buffer.from(bytes).toString().trim().split("\n");
  const at = random.below(lines.length);
  return Buffer.from(`${lines.with(at, mutateJson(lines[at], random)).join("\n")}\n`);
}

/** For a message of this protobufjs type. */
export const mutateMessage = (type) => (bytes, random) => {
  const tree = mutateTree(type.toObject(type.decode(bytes), { longs: Number }), random);
  try {
    return type.encode(type.fromObject(tree)).finish();
  } catch {
    // The wire cannot carry a value of another type.
    return mutateBytes(bytes, random);
  }
};

/** Changes one entry of a zip, mostly a favoured one. `mend` may then make the others agree with it. */
export const mutateEntry =
  ({ favoured = /\.json$/, mend = () => {} } = {}) =>
  (bytes, random) => {
    const entries = unzipSync(bytes);
    const names = Object.keys(entries);
    const favourites = names.filter((each) => favoured.test(each));
    const name = random.pick(favourites.length > 0 && random.below(4) > 0 ? favourites : names);
    random.notes.push(`in ${name}`);
    entries[name] = (name.endsWith(".json") ? mutateJson : mutateBytes)(entries[name], random);
    mend(entries);
    return zipSync(entries, { level: 0 });
  };

export const oneOf =
  (...mutations) =>
  (bytes, random) =>
    random.pick(mutations)(bytes, random);
