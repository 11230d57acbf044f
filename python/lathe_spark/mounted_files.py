"""Reads `file:` URIs on the executors, with no need of Spark SQL or of a record for each line."""

import codecs
import gzip
import io
import os
import socket
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import unquote, urlparse

from .records import Record, UserError

RUN_BYTES = 1 << 20


class File(NamedTuple):
    key: int
    uri: str
    size: int

    @property
    def is_mounted(self) -> bool:
        return self.uri.startswith("file:")

    @property
    def path(self) -> str:
        return unquote(urlparse(self.uri).path)


class Split(NamedTuple):
    """The lines that start at `start` or later, and before `end`."""

    file: File
    start: int
    end: int


def splits_of(file: File, split_bytes: int) -> list[Split]:
    with _opened(file) as stream:
        if file.size == 0 or _is_gzip(stream):
            return [Split(file, 0, file.size)]
    return [Split(file, start, start + split_bytes) for start in range(0, file.size, split_bytes)]


def read_lines(split: Split) -> Iterator[Record]:
    try:
        with _opened(split.file) as stream:
            runs = _unpacked_runs(stream) if _is_gzip(stream) else _runs(stream, split)
            for number, run in enumerate(runs):
                is_first = split.start == 0 and number == 0
                text = run.removeprefix(codecs.BOM_UTF8) if is_first else run
                yield split.file.key, text if text.endswith(b"\n") else text + b"\n"
    except UserError as error:
        yield error.record()


def read_whole(files: list[File]) -> Iterator[Record]:
    try:
        for file in files:
            with _opened(file) as stream:
                yield file.key, stream.read()
    except UserError as error:
        yield error.record()


def _is_gzip(stream: io.BufferedReader) -> bool:
    return stream.peek(2).startswith(b"\x1f\x8b")


def _unpacked_runs(stream: io.BufferedReader) -> Iterator[bytes]:
    with gzip.open(stream) as unpacked:
        while run := unpacked.read(RUN_BYTES):
            yield run + unpacked.readline()


def _runs(stream: io.BufferedReader, split: Split) -> Iterator[bytes]:
    if split.start > 0:
        stream.seek(split.start - 1)
        stream.readline()
    while run := stream.read(max(0, min(RUN_BYTES, split.end - stream.tell()))):
        yield run if run.endswith(b"\n") else run + stream.readline()


@contextmanager
def _opened(file: File) -> Iterator[io.BufferedReader]:
    try:
        with open(file.path, "rb") as stream:
            if os.fstat(stream.fileno()).st_size != file.size:
                raise OSError("its size is not the one that was listed")
            yield stream
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise UserError(
            "bad-gzip",
            f"{file.path}: the compressed data is damaged ({error})",
            "Copy or compress the file again.",
        ) from error
    except OSError as error:
        raise UserError(
            "spark-file-unreachable",
            f"{file.path}: cannot be read on {socket.gethostname()}: {error.strerror or error}",
            "Every executor must see the same file at this path. Or use hdfs:// or s3a://.",
        ) from error
