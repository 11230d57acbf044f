"""One method for each request of src/spark/launch/spark-cluster.ts."""

import itertools
import json
import threading
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from py4j.protocol import Py4JError  # type: ignore[import-untyped]
from pyspark import RDD, AccumulatorParam, Broadcast, SparkContext, StorageLevel

from . import collecting, hadoop_files, reading, records, tasks
from .mounted_files import File
from .node_pool import Runtime
from .records import FAILURE, Record, Route
from .wire import Message, Wire

# Scattered frames up to this size travel with the code of their tasks.
INLINE_BYTES = 1 << 19


class Alarm(AccumulatorParam[list[bytes]]):
    """Spark adds up an accumulator as each task ends, so a failure can end its barrier stage."""

    def __init__(self, stage: int) -> None:
        self._stage = stage

    def zero(self, value: list[bytes]) -> list[bytes]:
        return []

    def addInPlace(self, value1: list[bytes], value2: list[bytes]) -> list[bytes]:
        context = SparkContext._active_spark_context
        if value2 and context is not None:
            _barrier_failures.setdefault(self._stage, value2[0])
            # Spark's scheduler is waiting for this method to return.
            threading.Thread(target=context.cancelJobsWithTag, args=[f"b{self._stage}"]).start()
        return value1 + value2


_barrier_failures: dict[int, bytes] = {}


class Dataset(NamedTuple):
    rdd: RDD[Record]
    # What it is computed from.
    shared: frozenset[int] = frozenset()
    barriers: frozenset[int] = frozenset()


class Operations:
    def __init__(self, context: SparkContext, runtime: Runtime) -> None:
        self._context = context
        self._runtime = runtime
        self._driver_host = context.getConf().get("spark.driver.host", "127.0.0.1")
        self._ids = itertools.count()
        self._datasets: dict[int, Dataset] = {}
        self._shared: dict[int, Broadcast[bytes]] = {}
        self._slots = 1

    def describe(self, request: Message, wire: Wire) -> Message:
        scala = self._context._jsc.sc()
        slots = scala.maxNumConcurrentTasks(scala.resourceProfileManager().defaultResourceProfile())
        self._slots = max(slots, 1)
        settings = dict(self._context.getConf().getAll())
        return {"slots": slots, "driverHost": self._driver_host, "settings": settings}

    def list_files(self, request: Message, wire: Wire) -> Message:
        return {"files": hadoop_files.list_files(self._context, request["uri"])}

    def read(self, request: Message, wire: Wire) -> Message:
        files = [File(key, file["uri"], file["bytes"]) for key, file in enumerate(request["files"])]
        read = reading.read_lines if request["lines"] else reading.read_files
        size = reading.partition_bytes(files, self._slots)
        return self._define(Dataset(read(self._context, files, size)))

    def scatter(self, request: Message, wire: Wire) -> Message:
        count = request["partitions"]
        routed = (
            ((partition, 0, place), frame)
            for partition in range(count)
            for place, frame in enumerate(wire.receive_frames())
        )
        return self._define(Dataset(_scatter(self._context, routed, count)))

    def share(self, request: Message, wire: Wire) -> Message:
        [(_, body)] = wire.receive_frames()
        shared_id = next(self._ids)
        self._shared[shared_id] = self._context.broadcast(body)
        return {"sharedId": shared_id}

    def map(self, request: Message, wire: Wire) -> Message:
        [(_, options)] = wire.receive_frames()
        inputs = [self._datasets[each] for each in request["inputs"]]
        rdds = [each.rdd for each in inputs]
        source = rdds[0] if len(rdds) == 1 else records.side_by_side(rdds)
        stages = [next(self._ids)] if request["barrier"] else []
        call = tasks.Call(
            name=request["name"],
            options=options,
            shared={each: self._shared[each] for each in request["shared"]},
            shared_ids=request["shared"],
            inputs=len(inputs),
            partitions=source.getNumPartitions(),
            runtime=self._runtime,
            driver_host=self._driver_host,
            alarm=self._context.accumulator([], Alarm(stages[0])) if stages else None,
        )
        mapper = source.barrier() if stages else source
        rdd = mapper.mapPartitions(partial(tasks.run, call), preservesPartitioning=True)
        shared = frozenset(call.shared).union(*(each.shared for each in inputs))
        barriers = frozenset(stages).union(*(each.barriers for each in inputs))
        return self._define(Dataset(rdd, shared, barriers))

    def shuffle(self, request: Message, wire: Wire) -> Message:
        """By key or, given `neighbours`, that many partitions into one."""
        source, neighbours = self._datasets[request["id"]], request.get("neighbours")

        def choose(partition: int, key: float) -> int:
            return int(key if neighbours is None else partition // neighbours)

        rdd = records.shuffle(source.rdd, request["partitions"], choose)
        return self._define(source._replace(rdd=rdd))

    def keep(self, request: Message, wire: Wire) -> Message:
        source = self._datasets[request["id"]]
        copy = source.rdd.mapPartitions(iter, preservesPartitioning=True)
        return self._define(source._replace(rdd=copy.persist(StorageLevel.MEMORY_AND_DISK)))

    def release(self, request: Message, wire: Wire) -> Message:
        if "id" in request:
            if (rdd := self._datasets[request["id"]].rdd).is_cached:
                rdd.unpersist()
        elif (shared := self._shared.pop(request["sharedId"], None)) is not None:
            kept = [each for each in [*self._datasets.values()] if each.rdd.is_cached]
            if any(request["sharedId"] in each.shared for each in kept):
                # The driver's copy stays, to compute a lost partition again.
                shared.unpersist()
            else:
                shared.destroy()
        return {}

    def collect(self, request: Message, wire: Wire) -> Message:
        source = self._datasets[request["id"]]
        self._context.clearJobTags()
        for tag in [request["job"], *(f"b{stage}" for stage in source.barriers)]:
            self._context.addJobTag(tag)
        try:
            for partition, piece in collecting.collect(source.rdd, self._slots):
                wire.send({"partition": partition})
                for key, body in piece:
                    if key == FAILURE:
                        return _barrier_failure(source) or {"failure": json.loads(body)}
                    wire.send_frame(float(key), body)
        except Py4JError:
            if failure := _barrier_failure(source):
                return failure
            raise
        return {}

    def cancel(self, request: Message, wire: Wire) -> Message:
        self._context.cancelJobsWithTag(request["job"])
        return {}

    def _define(self, dataset: Dataset) -> Message:
        dataset_id = next(self._ids)
        self._datasets[dataset_id] = dataset
        return {"id": dataset_id, "partitions": dataset.rdd.getNumPartitions()}


def _barrier_failure(dataset: Dataset) -> Message | None:
    """The first to be reported, since the others may only follow from it."""
    for stage in sorted(dataset.barriers):
        if stage in _barrier_failures:
            return {"failure": json.loads(_barrier_failures.pop(stage))}
    return None


def _scatter(
    context: SparkContext, routed: Iterator[tuple[Route, Record]], partitions: int
) -> RDD[Record]:
    head = []
    size = 0
    for pair in routed:
        head.append(pair)
        size += len(pair[1][1])
        if size > INLINE_BYTES:
            spooled = context.parallelize([*head, *routed], partitions)
            # Otherwise each later task would carry its partition from the driver again.
            return records.deliver(spooled, partitions)
    return records.generate(
        context, partitions, lambda index: [frame for route, frame in head if route[0] == index]
    )
