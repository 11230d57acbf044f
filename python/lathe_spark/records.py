"""What RDDs hold, and how it is placed in partitions."""

import json
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, cast

from pyspark import RDD, SparkContext

# A frame, or one of the marks below in place of its key.
Record = tuple[float | str, bytes]
# Where a record goes, which partition it came from, and its place there.
Route = tuple[int, int, int]

# A user's error. It travels as data, because Spark would retry an exception.
FAILURE = "failure"
END_OF_INPUT = "end of input"


class UserError(Exception):
    def __init__(self, code: str, message: str, hint: str) -> None:
        self.problem = {"code": code, "message": message, "hint": hint}

    def record(self) -> Record:
        return FAILURE, json.dumps(self.problem).encode()


def _destination(route: Route) -> int:
    return route[0]


def generate(
    context: SparkContext, partitions: int, make: Callable[[int], Iterable[Record]]
) -> RDD[Record]:
    """Records made on the executors, with the partitioner that `side_by_side` needs."""
    empty = context.emptyRDD().partitionBy(partitions, _destination)
    # Spark reuses a Python worker only if it has read its input, even an empty one.
    return empty.mapPartitionsWithIndex(
        lambda index, nothing: chain(nothing, make(index)), preservesPartitioning=True
    )


def deliver(routed: RDD[tuple[Route, Record]], partitions: int) -> RDD[Record]:
    ordered = cast(RDD[Any], routed).repartitionAndSortWithinPartitions(partitions, _destination)
    return ordered.map(lambda pair: pair[1], preservesPartitioning=True)


def shuffle(
    records: RDD[Record], partitions: int, choose: Callable[[int, float], int]
) -> RDD[Record]:
    """Moves each frame to the partition chosen from its own and its key. Keeps their order."""

    def route(source: int, part: Iterable[Record]) -> Iterator[tuple[Route, Record]]:
        for place, (key, body) in enumerate(part):
            if isinstance(key, str):
                # Every partition now lacks frames, so each starts with the failure.
                yield from (((target, -1, source), (key, body)) for target in range(partitions))
                return
            yield (choose(source, key), source, place), (key, body)

    return deliver(records.mapPartitionsWithIndex(route), partitions)


def side_by_side(inputs: list[RDD[Record]]) -> RDD[Record]:
    """Partition N holds partition N of each input, with a mark after each.

    PySpark has no zipPartitions, but a union of RDDs that share a partitioner moves no data.
    """

    def ended(part: Iterable[Record]) -> Iterator[Record]:
        yield from part
        yield END_OF_INPUT, b""

    def prepared(records: RDD[Record]) -> RDD[Record]:
        if records.partitioner is None:
            records = shuffle(records, records.getNumPartitions(), lambda source, _: source)
        return records.mapPartitions(ended, preservesPartitioning=True)

    joined = prepared(inputs[0])
    for other in inputs[1:]:
        joined = joined.union(prepared(other))
    if joined.getNumPartitions() != inputs[0].getNumPartitions():
        raise ValueError("the inputs of a task must have equally many partitions")
    return joined
