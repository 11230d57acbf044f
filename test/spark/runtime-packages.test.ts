import { expect, test } from "vitest";
import { packageFolders } from "../../src/spark/launch/runtime-packages.js";

test("executors are sent the packages of every reader, and none of the server's", () => {
  const names = [...packageFolders().keys()];
  const readers = ["read-excel-file", "hyparquet", "linkedom", "@mozilla/readability", "sharp"];
  expect(names).toEqual(expect.arrayContaining(readers));
  expect(names).not.toContain("fastify");
});
