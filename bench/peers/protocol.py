"""The peers' side of the line protocol that bench/speed/worker.ts describes."""

import json
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Job = dict[str, Any]


@dataclass(frozen=True)
class Work:
    step: Callable[[], object]
    amount: float
    """The samples, GFLOP or MB of one step."""
    size: int


@dataclass(frozen=True)
class Network:
    kind: str
    input: list[int]
    widths: list[int]
    classes: int
    batch_size: int

    @staticmethod
    def of(job: Job) -> "Network":
        keys = ["kind", "input", "widths", "classes", "batchSize"]
        return Network(*(job["network"][key] for key in keys))


def thread_count() -> int:
    return int(os.environ["OMP_NUM_THREADS"])


def repeat_for(seconds: float, work: Work) -> float:
    started = time.perf_counter()
    steps = 0
    elapsed = 0.0
    while elapsed < seconds:
        work.step()
        steps += 1
        elapsed = time.perf_counter() - started
    return steps * work.amount / elapsed


def settle() -> None:
    """Waits for one job's threads to stop spinning, or they would slow the next job."""
    for _ in range(50):
        before = time.process_time()
        time.sleep(0.01)
        if time.process_time() - before < 0.001:
            return


def serve(version: str, tasks: dict[str, Callable[[Job], Work]]) -> None:
    replies, sys.stdout = sys.stdout, sys.stderr
    prepared: dict[str, Work] = {}
    for line in sys.stdin:
        request = json.loads(line)
        if line not in prepared:
            prepared[line] = tasks[request["task"]](request["job"])
            prepared[line].step()
        work = prepared[line]
        reply = {"rate": repeat_for(request["seconds"], work), "size": work.size}
        settle()
        print(json.dumps({**reply, "version": version}), file=replies, flush=True)
