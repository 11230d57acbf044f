"""Brings a dataset to the driver in order, in parallel and in bounded memory."""

from collections.abc import Iterable, Iterator
from itertools import islice

from pyspark import RDD, StorageLevel, TaskContext

from .records import Record

JOB_BYTES = 128 << 20
LARGEST_WAVE_PER_SLOT = 8

# A partition's number, some of its records, and whether more follow.
Piece = tuple[int, list[Record], bool]


def collect(records: RDD[Record], slots: int) -> Iterator[tuple[int, list[Record]]]:
    if records._is_barrier():
        # Spark runs all the tasks of a barrier stage or none.
        yield from enumerate(records.glom().collect())
        return
    # Held, so that a partition too large for one job is not computed again for the next.
    held = records if records.is_cached else records.mapPartitions(iter)
    if held is not records:
        held.persist(StorageLevel.MEMORY_AND_DISK)
    try:
        for wave in _waves(held.getNumPartitions(), slots):
            for partition, piece, has_more in _fetch(held, wave, 0):
                yield partition, piece
                taken = len(piece)
                while has_more:
                    [(_, piece, has_more)] = _fetch(held, [partition], taken)
                    yield partition, piece
                    taken += len(piece)
    finally:
        if held is not records:
            held.unpersist()


def _waves(partitions: int, slots: int) -> Iterator[list[int]]:
    """They start small, since the reader may want only the first frames."""
    first, size = 0, 2 * slots
    while first < partitions:
        yield list(range(first, min(first + size, partitions)))
        first += size
        size = min(2 * size, LARGEST_WAVE_PER_SLOT * slots)


def _fetch(held: RDD[Record], partitions: list[int], skipped: int) -> list[Piece]:
    budget = JOB_BYTES // len(partitions)

    def take(part: Iterable[Record]) -> list[Piece]:
        task = TaskContext.get()
        assert task is not None
        piece: list[Record] = []
        size = 0
        for record in islice(part, skipped, None):
            if size >= budget:
                return [(task.partitionId(), piece, True)]
            piece.append(record)
            size += len(record[1])
        return [(task.partitionId(), piece, False)]

    return held.context.runJob(held, take, partitions)
