"""JSON messages and frames over a socket. src/spark/wire.ts is the other end."""

import json
import socket
import struct
from collections.abc import Iterator
from typing import Any

Message = dict[str, Any]
Frame = tuple[float, bytes]

HEADER = struct.Struct(">?dI")  # whether it is a frame, its key, its length


class Wire:
    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self._reader = connection.makefile("rb")

    def send(self, message: Message) -> None:
        body = json.dumps(message).encode()
        self._connection.sendall(HEADER.pack(False, 0, len(body)) + body)

    def send_frame(self, key: float, body: bytes) -> None:
        self._connection.sendall(HEADER.pack(True, key, len(body)) + body)

    def receive(self) -> Message | Frame:
        is_frame, key, length = HEADER.unpack(self._read(HEADER.size))
        body = self._read(length)
        return (key, body) if is_frame else dict(json.loads(body))

    def receive_message(self) -> Message:
        message = self.receive()
        assert isinstance(message, dict)
        return message

    def receive_frames(self) -> Iterator[Frame]:
        """The frames up to the next message, which only marks their end."""
        while isinstance(packet := self.receive(), tuple):
            yield packet

    def close(self) -> None:
        self._reader.close()
        self._connection.close()

    def _read(self, length: int) -> bytes:
        data = self._reader.read(length)
        if len(data) < length:
            raise ConnectionError("the other end closed the connection")
        return data
