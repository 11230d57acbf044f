import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { packEntries } from "../../src/model/archive.js";
import { readStoredZip } from "../../src/model/stored-zip.js";

const entries = new Map([
  ["manifest.json", Uint8Array.of(1, 2, 3)],
  ["empty", new Uint8Array()],
  ["weights.safetensors", new Uint8Array(40).fill(7)],
]);
const zip = packEntries(entries);

test("reads what Lathe writes, and leaves a deflated, cut or crowded zip to fflate", () => {
  expect(readStoredZip(zip, 3)).toEqual(entries);
  expect(readStoredZip(zip, 2)).toBeNull();
  expect(readStoredZip(zipSync(Object.fromEntries(entries)), 3)).toBeNull();
  for (let length = 0; length < zip.length; length++) {
    expect(readStoredZip(zip.subarray(0, length), 3)).toBeNull();
  }
});

test("whichever byte is damaged, it declines or agrees with fflate", () => {
  const damaged = [1, 255].flatMap((mask) =>
    Array.from(zip, (byte, at) => zip.with(at, byte ^ mask)),
  );
  const accepted = damaged.filter((bytes) => readStoredZip(bytes, 3) !== null);
  expect(accepted.length).toBeGreaterThan(0);
  expect(accepted.length).toBeLessThan(damaged.length);
  for (const bytes of accepted) {
    expect(Object.fromEntries(readStoredZip(bytes, 3))).toEqual(unzipSync(bytes));
  }
});
