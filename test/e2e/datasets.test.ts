import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { Sandbox } from "./lathe.js";

const sandbox = new Sandbox();

test("datasets lists, and get asks the mirror alone and refuses a wrong file", async () => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.end(Buffer.alloc(2_000_000));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const env = {
    LATHE_CACHE: sandbox.folder,
    LATHE_DATASETS_MIRROR: `http://127.0.0.1:${server.address().port}`,
  };

  const refused = await sandbox.run(["datasets", "get", "mnist"], { env });
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("not the expected") });
  expect(asked).toEqual(["/mnist/t10k-images-idx3-ubyte.gz"]);
  const { stdout } = await sandbox.succeed(["datasets", "list"], { env });
  expect(stdout).toMatch(/^ *mnist .* no$/m);
  expect(stdout).toContain("cifar-100");
});
