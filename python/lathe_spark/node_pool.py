"""An executor's Node processes, which outlive the Python workers that start them.

Spark gives a task any free worker, so the pool is kept in a folder that all of them find. A task
locks one process, by choice that which last ran its partition and so holds its resident values.
"""

import fcntl
import itertools
import os
import shutil
import socket
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from pyspark import SparkFiles, TaskContext

from .wire import Wire

LOG_TAIL = 2000


class Runtime(NamedTuple):
    archive: str
    # Random, so that no other user can guess the folder.
    application: str


class NodeLost(Exception):
    pass


# Steps that Spark has chained into one task share its process.
_slot_of_attempt: dict[int, int] = {}


@contextmanager
def node_for(runtime: Runtime, task: TaskContext) -> Iterator[Wire]:
    # The parent is Spark's daemon, of which an executor has one.
    folder = Path(tempfile.gettempdir(), f"lathe-{runtime.application}-{os.getppid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != os.getuid():
        raise NodeLost(f"{folder} belongs to another user")
    with _reserved_slot(folder, task) as slot:
        wire = Wire(_connect(runtime, folder, slot))
        try:
            yield wire
        except ConnectionError as error:
            log = (folder / f"{slot}.log").read_text(errors="replace")[-LOG_TAIL:]
            raise NodeLost(f"Node ended on {socket.gethostname()}: {log}") from error
        finally:
            wire.close()


@contextmanager
def _reserved_slot(folder: Path, task: TaskContext) -> Iterator[int]:
    attempt = task.taskAttemptId()
    if attempt in _slot_of_attempt:
        yield _slot_of_attempt[attempt]
        return
    note = folder / f"partition-{task.partitionId()}"
    preferred = []
    with suppress(FileNotFoundError, ValueError):
        preferred.append(int(note.read_text()))
    for slot in itertools.chain(preferred, itertools.count()):
        with open(folder / f"{slot}.lock", "w") as lock:
            if _try_lock(lock):
                note.write_text(str(slot))
                _slot_of_attempt[attempt] = slot
                try:
                    yield slot
                finally:
                    del _slot_of_attempt[attempt]
                return


def _try_lock(file: IO[str]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _connect(runtime: Runtime, folder: Path, slot: int) -> socket.socket:
    address = folder / f"{slot}.sock"
    connection = socket.socket(socket.AF_UNIX)
    if connection.connect_ex(str(address)) == 0:
        return connection
    address.unlink(missing_ok=True)
    # Node inherits a socket that listens already, so nothing has to wait for it to start.
    with socket.socket(socket.AF_UNIX) as listener, open(folder / f"{slot}.log", "w") as log:
        listener.bind(str(address))
        listener.listen()
        connection.connect(str(address))
        try:
            root = _unpacked(runtime, folder)
            script = root / "bin" / "spark-executor.js"
            subprocess.Popen(
                [root / "node", script, str(listener.fileno()), str(os.getppid()), folder, root],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=[listener.fileno()],
                env={**os.environ, "TMPDIR": str(folder), "LATHE_CACHE": str(folder / "cache")},
            )
        except (OSError, tarfile.TarError) as error:
            raise NodeLost(f"Node cannot start on {socket.gethostname()}: {error}") from error
    return connection


def _unpacked(runtime: Runtime, folder: Path) -> Path:
    # Not in the temporary folder, where programs may be forbidden to run.
    root = Path(SparkFiles.getRootDirectory(), folder.name).absolute()
    with open(folder / "unpack.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not root.exists():
            partial = root.with_suffix(".partial")
            shutil.rmtree(partial, ignore_errors=True)
            with tarfile.open(SparkFiles.get(runtime.archive)) as archive:
                archive.extraction_filter = getattr(tarfile, "data_filter", None)
                archive.extractall(partial)
            partial.rename(root)
    return root
