"""Lists and reads any file system that Spark can reach."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import unquote, urlparse

from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped]
from pyspark import RDD, SparkContext
from pyspark.sql import Row, SparkSession
from pyspark.sql.functions import col

from .mounted_files import RUN_BYTES, File
from .records import Record, Route, UserError, deliver
from .wire import Message


def list_files(context: SparkContext, uri: str) -> list[Message]:
    jvm: Any = context._jvm
    pattern = jvm.org.apache.hadoop.fs.Path(uri)

    def files_under(status: Any) -> Iterator[Message]:  # noqa: ANN401 - a Java object
        if status.isFile():
            yield {"uri": status.getPath().toUri().toString(), "bytes": status.getLen()}
            return
        for child in system.listStatus(status.getPath()):
            if not child.getPath().getName().startswith((".", "_")):
                yield from files_under(child)

    try:
        system = pattern.getFileSystem(context._jsc.hadoopConfiguration())
        is_literal = system.exists(pattern)
        matches = [system.getFileStatus(pattern)] if is_literal else system.globStatus(pattern)
        if matches is None:
            raise UserError("file-not-found", f"{uri}: no such file", "Check the path.")
        return [file for status in matches for file in files_under(status)]
    except Py4JJavaError as error:
        raise UserError(
            "spark-file-unreachable",
            f"{uri}: Spark cannot list it: {error.java_exception.getMessage()}",
            "Check the path, and that Spark has this file system's connector and credentials.",
        ) from error


def read_lines(context: SparkContext, file: File, split_bytes: int) -> RDD[Record]:
    """Only Spark SQL leaves bytes that are not UTF-8 alone. It keeps one file's splits in order."""
    session = SparkSession(context).newSession()
    session.conf.set("spark.sql.files.maxPartitionBytes", str(split_bytes))
    lines = session.read.text(_as_pattern(file), lineSep="\n").select(col("value").cast("binary"))

    def runs(rows: Iterable[Row]) -> Iterator[Record]:
        run = bytearray()
        for (line,) in rows:
            run += line + b"\n"
            if len(run) >= RUN_BYTES:
                yield file.key, bytes(run)
                run.clear()
        if run:
            yield file.key, bytes(run)

    return lines.rdd.mapPartitions(runs)


def read_whole(context: SparkContext, groups: list[list[File]]) -> RDD[Record]:
    """Spark deals files to partitions in no set order, so a shuffle brings each to its group."""
    places: dict[str, list[tuple[int, int]]] = {}
    for partition, group in enumerate(groups):
        for file in group:
            places.setdefault(_name(unquote(file.uri)), []).append((partition, file.key))

    def routed(found: tuple[str, bytes]) -> Iterator[tuple[Route, Record]]:
        for partition, key in places.get(_name(found[0]), []):
            yield (partition, key, 0), (key, found[1])

    # Commas part the paths, so one within a name is matched by a wildcard.
    patterns = {_as_pattern(file).replace(",", "?") for group in groups for file in group}
    return deliver(context.binaryFiles(",".join(patterns)).flatMap(routed), len(groups))


def _name(path: str) -> str:
    """Hadoop writes both `scheme:///path` and `scheme:/path`."""
    return re.sub("/+", "/", path)


def _as_pattern(file: File) -> str:
    if file.path.rpartition("/")[2].startswith((".", "_")):
        raise UserError(
            "spark-hidden-file",
            f"{file.uri}: Spark does not read a file whose name starts with . or _",
            "Rename the file.",
        )
    parts = urlparse(file.uri)
    return f"{parts.scheme}://{parts.netloc}" + re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", file.path)
