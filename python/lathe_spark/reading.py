"""Deals files to partitions."""

from pyspark import RDD, SparkContext

from . import hadoop_files, mounted_files
from .mounted_files import File
from .records import Record, UserError, generate

SMALLEST_PARTITION = 1 << 10
LARGEST_PARTITION = 64 << 20


def partition_bytes(files: list[File], slots: int) -> int:
    """A partition for each slot, or more if they would be large."""
    share = -(-sum(file.size for file in files) // slots)
    return min(max(share, SMALLEST_PARTITION), LARGEST_PARTITION)


def read_lines(context: SparkContext, files: list[File], size: int) -> RDD[Record]:
    if not _are_mounted(files):
        return context.union([hadoop_files.read_lines(context, file, size) for file in files])
    splits = [split for file in files for split in mounted_files.splits_of(file, size)]
    if not splits:
        return generate(context, 1, lambda _: [])
    return generate(context, len(splits), lambda index: mounted_files.read_lines(splits[index]))


def read_files(context: SparkContext, files: list[File], size: int) -> RDD[Record]:
    groups: list[list[File]] = [[]]
    filled = 0
    for file in files:
        if filled >= size:
            groups.append([])
            filled = 0
        groups[-1].append(file)
        filled += file.size
    if not _are_mounted(files):
        return hadoop_files.read_whole(context, groups)
    return generate(context, len(groups), lambda index: mounted_files.read_whole(groups[index]))


def _are_mounted(files: list[File]) -> bool:
    if len({file.is_mounted for file in files}) > 1:
        raise UserError(
            "spark-mixed-files",
            "one source names both local files and those of another file system",
            "Put its files in one place.",
        )
    return all(file.is_mounted for file in files)
