import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Contender, Row } from "../contest.js";
import type { Trainer } from "../trainer.js";

const MANY_THREADS = 8;
const MOST_SLOWDOWN = 1.5;

export function robustnessRows(trainer: Trainer, onTwoThreads: Contender): Row[] {
  const { name, title } = trainer.subject;
  const atLeast = 1 / MOST_SLOWDOWN;
  return [
    {
      name: `threads-${name}`,
      work: `train ${title}, on ${MANY_THREADS} threads`,
      lathe: trainer.contender(`${MANY_THREADS} threads`, MANY_THREADS),
      comparisons: [{ against: onTwoThreads, atLeast }],
    },
    {
      name: `busy-${name}`,
      work: `train ${title}, beside a busy process`,
      lathe: besideBusyProcess(trainer.contender("beside a busy process")),
      comparisons: [{ against: trainer.contender("one thread alone", 1), atLeast }],
    },
  ];
}

function besideBusyProcess(contender: Contender): Contender {
  return {
    ...contender,
    async round(): Promise<number> {
      const busy = spawn(process.execPath, ["-e", "for (;;);"], { stdio: "ignore" });
      try {
        return await contender.round();
      } finally {
        busy.kill("SIGKILL");
        await once(busy, "exit");
      }
    },
  };
}
