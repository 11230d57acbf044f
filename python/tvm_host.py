"""Runs a module compiled by Apache TVM for `lathe predict --runtime tvm`.

A message is its length in 8 bytes and then its content. The first one sent lists the
inputs' names as JSON. After that, each .npz of inputs received is answered by one of outputs.
"""

import io
import json
import os
import sys
from typing import BinaryIO

import numpy as np
import tvm
from tvm.runtime.vm import VirtualMachine

FUNCTION = "main"
LENGTH_BYTES = 8
# Not standard output, which TVM or the module may print to.
REPLY_DESCRIPTOR = 3


def send(replies: BinaryIO, content: bytes) -> None:
    replies.write(len(content).to_bytes(LENGTH_BYTES, "little"))
    replies.write(content)
    replies.flush()


def tensors_in(result: object) -> list[np.ndarray]:
    if hasattr(result, "numpy"):
        return [result.numpy()]
    return [tensor for part in result for tensor in tensors_in(part)]


def main(path: str) -> None:
    replies = os.fdopen(REPLY_DESCRIPTOR, "wb")
    machine = VirtualMachine(tvm.runtime.load_module(path), tvm.cpu())
    count = machine["get_function_arity"](FUNCTION)
    names = [str(machine["get_function_param_name"](FUNCTION, index)) for index in range(count)]
    send(replies, json.dumps(names).encode())

    while header := sys.stdin.buffer.read(LENGTH_BYTES):
        request = sys.stdin.buffer.read(int.from_bytes(header, "little"))
        arrays = np.load(io.BytesIO(request))
        inputs = [tvm.runtime.tensor(arrays[name]) for name in names]
        outputs = tensors_in(machine[FUNCTION](*inputs))
        if len(outputs) == 1:
            named = {"output": outputs[0]}
        else:
            named = {f"output{index}": output for index, output in enumerate(outputs)}
        reply = io.BytesIO()
        np.savez(reply, **named)
        send(replies, reply.getvalue())


if __name__ == "__main__":
    main(sys.argv[1])
