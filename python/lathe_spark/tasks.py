"""Runs one task in Node, and gives it what it asks for. src/spark/executor is the other end."""

import json
import os
import socket
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyspark import Accumulator, BarrierTaskContext, Broadcast, TaskContext

from .node_pool import NodeLost, Runtime, node_for
from .records import END_OF_INPUT, FAILURE, Record, UserError
from .wire import Wire

BATCH_BYTES = 1 << 20
# Spark reuses a worker only if it has read all its input, which is worth this much reading.
DRAIN_BYTES = 16 << 20


class Call(NamedTuple):
    name: str
    options: bytes
    shared: dict[int, Broadcast[bytes]]
    shared_ids: list[int]
    inputs: int
    partitions: int
    runtime: Runtime
    driver_host: str
    # Set in a barrier stage, where the other tasks would wait for one that has failed.
    alarm: Accumulator[list[bytes]] | None


class TaskFailed(Exception):
    def __init__(self, failure: bytes) -> None:
        self.failure = failure


class Inputs:
    def __init__(self, records: Iterable[Record]) -> None:
        self._records = iter(records)
        self._current = 0
        self._failure: bytes | None = None

    def send_batch(self, wanted: int, wire: Wire) -> None:
        """The frames before a failure are sent first, since they may hold an earlier one."""
        self._raise_failure()
        if wanted < self._current:
            raise RuntimeError("a task must read its inputs in order")
        size = 0
        while size < BATCH_BYTES and self._current <= wanted and self._failure is None:
            key, body = self._next()
            if self._current == wanted and not isinstance(key, str):
                wire.send_frame(key, body)
                size += len(body)
        wire.send({"ended": self._current > wanted})

    def drain(self, inputs: int) -> None:
        size = 0
        while size < DRAIN_BYTES and self._current <= inputs and self._failure is None:
            size += len(self._next()[1])
        self._raise_failure()

    def _next(self) -> Record:
        key, body = next(self._records, (END_OF_INPUT, b""))
        if key == END_OF_INPUT:
            self._current += 1
        elif key == FAILURE:
            self._failure = body
        return key, body

    def _raise_failure(self) -> None:
        if self._failure is not None:
            raise TaskFailed(self._failure)


def run(call: Call, records: Iterable[Record]) -> Iterator[Record]:
    task = TaskContext.get()
    assert task is not None
    inputs = Inputs(records)
    try:
        with node_for(call.runtime, task) as wire:
            _start(call, task, wire)
            yield from _converse(call, inputs, wire)
        inputs.drain(call.inputs)
    except TaskFailed as error:
        if call.alarm is not None:
            call.alarm.add([error.failure])
        yield FAILURE, error.failure
    except NodeLost as error:
        if call.name != "probe":
            raise
        yield UserError(
            "spark-runtime-unusable",
            f"Lathe does not run on the executors. {str(error).strip()}",
            "On a machine like them, run `lathe doctor --spark-runtime FILE`. "
            "Then add --spark-runtime FILE here.",
        ).record()


def _start(call: Call, task: TaskContext, wire: Wire) -> None:
    wire.send(
        {
            "name": call.name,
            "sharedIds": call.shared_ids,
            "inputs": call.inputs,
            "partition": task.partitionId(),
            "partitions": call.partitions,
            "threads": max(1, int(task.cpus())),
            "host": os.environ.get("SPARK_LOCAL_IP") or _address_towards(call.driver_host),
        }
    )
    wire.send_frame(0, call.options)


def _converse(call: Call, inputs: Inputs, wire: Wire) -> Iterator[Record]:
    while True:
        match wire.receive():
            case (key, body):
                yield key, body
            case {"input": index}:
                inputs.send_batch(index, wire)
            case {"shared": shared_id}:
                wire.send_frame(0, call.shared[shared_id].value)
                wire.send({})
            case {"allGather": message}:
                wire.send({"messages": BarrierTaskContext.get().allGather(message)})
            case {"failure": failure}:
                raise TaskFailed(json.dumps(failure).encode())
            case {"crash": stack}:
                raise RuntimeError(f"lathe-crash {json.dumps(stack)}")
            case _:
                return


def _address_towards(host: str) -> str:
    """Connecting a datagram socket chooses an interface, and sends nothing."""
    family, kind, _, _, address = socket.getaddrinfo(host.strip("[]"), 9, type=socket.SOCK_DGRAM)[0]
    with socket.socket(family, kind) as route:
        route.connect(address)
        return str(route.getsockname()[0])
