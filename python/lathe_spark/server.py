"""Takes requests from the `lathe` process, one on each connection, for as long as that lives."""

import os
import secrets
import shutil
import socket
import sys
import threading
import traceback
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped]
from pyspark import SparkConf, SparkContext

from .node_pool import Runtime
from .operations import Operations
from .records import UserError
from .wire import Message, Wire

MOST_REQUESTS = 256
STOP_SECONDS = 8

DEFAULTS = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    # Barrier stages need a fixed set of executors, and should not wait ten minutes for them.
    "spark.dynamicAllocation.enabled": "false",
    "spark.scheduler.barrier.maxConcurrentTasksCheck.interval": "3s",
}


def main() -> None:
    channel = Path(os.environ["LATHE_SPARK_CHANNEL"])
    # The system closes this when `lathe` ends, however it ends.
    lifeline = socket.socket(socket.AF_UNIX)
    if lifeline.connect_ex(str(channel / "lifeline")) != 0:
        shutil.rmtree(channel, ignore_errors=True)
        return
    threading.Thread(target=_end_with, args=[lifeline, channel], daemon=True).start()

    context = _start_context()
    context.addPyFile(_zip_package(channel))
    operations = Operations(context, Runtime(sys.argv[1], secrets.token_hex(8)))
    with socket.socket(socket.AF_UNIX) as listener, ThreadPoolExecutor(MOST_REQUESTS) as threads:
        listener.bind(str(channel / "requests"))
        listener.listen(MOST_REQUESTS)
        lifeline.sendall(b"ready")
        while True:
            threads.submit(_serve, operations, Wire(listener.accept()[0]))


def _start_context() -> SparkContext:
    # Until the JVM is attached, SparkConf does not see what spark-submit was given.
    SparkContext._ensure_initialized()
    conf = SparkConf()
    for key, value in DEFAULTS.items():
        conf.setIfMissing(key, value)
    return SparkContext(conf=conf)


def _zip_package(folder: Path) -> str:
    path = folder / "lathe_spark.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for module in Path(__file__).parent.glob("*.py"):
            archive.write(module, f"lathe_spark/{module.name}")
    return str(path)


def _end_with(lifeline: socket.socket, channel: Path) -> None:
    with suppress(OSError):
        lifeline.recv(1)
    shutil.rmtree(channel, ignore_errors=True)
    threading.Timer(STOP_SECONDS, os._exit, args=[1]).start()
    try:
        if (context := SparkContext._active_spark_context) is not None:
            context.stop()
    finally:
        os._exit(0)


def _serve(operations: Operations, wire: Wire) -> None:
    with closing(wire), suppress(ConnectionError):
        wire.send({**_answer(operations, wire), "done": True})


def _answer(operations: Operations, wire: Wire) -> Message:
    request = wire.receive_message()
    try:
        return dict(getattr(operations, request["operation"])(request, wire))
    except UserError as error:
        return {"failure": error.problem}
    except ConnectionError:
        raise
    except Py4JJavaError as error:
        traceback.print_exc()
        return {"sparkError": str(error.java_exception.toString())}
    except Exception:
        return {"crash": traceback.format_exc()}
