// Each fails in its own way, to show that the harness notices.

import { samplesOf } from "../target.js";

const failing = (read) => () => samplesOf({ input: "sound" }, () => Buffer.from("spoilt"), read);

export const targets = {
  throws: failing((_, bytes) => bytes.absent.length),
  dies: failing(() => process.kill(process.pid, "SIGKILL")),
  allocates: failing(() => new ArrayBuffer(1.5 * 2 ** 30)),
  hangs: failing(() => {
    for (;;) {}
  }),
};
