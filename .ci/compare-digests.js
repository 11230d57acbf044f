// Compares the digests in two GoogleTest reports. One that is absent from either is a failure.
import { readFileSync } from "node:fs";

function readDigests(path) {
  const { testsuites } = JSON.parse(readFileSync(path, "utf8"));
  const properties = testsuites.flatMap(({ testsuite }) => testsuite).flatMap(Object.entries);
  const digests = new Map(properties.filter(([name]) => name.startsWith("digest_")));
  if (digests.size === 0) {
    throw new Error(`${path} holds no digest`);
  }
  return digests;
}

const left = readDigests(process.argv[2]);
const right = readDigests(process.argv[3]);
for (const name of new Set([...left.keys(), ...right.keys()])) {
  if (left.get(name) === right.get(name)) {
    console.log(`${name} is the same`);
  } else {
    console.error(`${name} differs: ${left.get(name)} and ${right.get(name)}`);
    process.exitCode = 1;
  }
}
