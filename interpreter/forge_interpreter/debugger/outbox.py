"""What the program's process sends to the adapter."""

from __future__ import annotations

import io
import socket
import threading
import time
from contextlib import suppress
from itertools import groupby
from queue import SimpleQueue

from forge_interpreter.debugger.protocol import Json, framed, output

_BACKLOG = 10_000


class Outbox:
    """A thread of its own does the writing: a task may be cancelled between any two bytecodes, even mid-message."""

    def __init__(self, peer: socket.socket) -> None:
        self._peer = peer
        self._queue: SimpleQueue[Json | tuple[str, str] | None] = SimpleQueue()
        self._writer = threading.Thread(target=self._write, daemon=True)
        self._writer.start()

    def send(self, message: Json) -> None:
        self._queue.put(message)

    def print(self, category: str, text: str) -> None:
        while self._queue.qsize() > _BACKLOG:  # a loop that prints must not outrun the editor
            time.sleep(0.01)
        self._queue.put((category, text))

    def close(self) -> None:
        self._queue.put(None)
        self._writer.join()

    def _write(self) -> None:
        batch: list[Json | tuple[str, str] | None] = []
        with suppress(OSError):  # the process ends when it reads that the adapter has gone
            while None not in batch:
                batch = [self._queue.get(), *(self._queue.get() for _ in range(self._queue.qsize()))]
                self._peer.sendall(b"".join(map(framed, _joined(batch))))


def _joined(batch: list[Json | tuple[str, str] | None]) -> list[Json]:
    """Pieces of output that follow each other become one event."""
    messages = []
    for category, run in groupby(batch, lambda item: item[0] if isinstance(item, tuple) else None):
        if category:
            messages.append(output(category, "".join(item[1] for item in run if isinstance(item, tuple))))
        else:
            messages += [item for item in run if isinstance(item, dict)]
    return messages


class ConsoleStream(io.TextIOBase):
    """Standard output or standard error, shown in the editor's debug console."""

    def __init__(self, outbox: Outbox, category: str) -> None:
        self._outbox = outbox
        self._category = category

    def write(self, text: str) -> int:
        if text:
            self._outbox.print(self._category, text)
        return len(text)
