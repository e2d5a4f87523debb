"""One TCP or TLS connection, which feeds a parser and hands on what it reads."""

import asyncio
import logging
import time
from collections.abc import Callable
from typing import Generic, Protocol, TypeVar, cast

from gateway.sip.headers import ProtocolError
from gateway.util.listen_address import Address

log = logging.getLogger(__name__)

E = TypeVar("E")
E_co = TypeVar("E_co", covariant=True)

_MAX_UNANSWERED = 256
_MAX_UNSENT_BYTES = 4 * 1024 * 1024


class Parser(Protocol[E_co]):
    def receive_data(self, data: bytes) -> None: ...

    def next_event(self) -> E_co | None: ...


class Handler(Protocol[E]):
    def new_parser(self) -> Parser[E]: ...

    def on_event(self, connection: "Connection[E]", event: E) -> None: ...

    def on_error(self, connection: "Connection[E]", error: ProtocolError) -> None:
        """The last chance to write before the connection is closed."""

    def on_close(self, connection: "Connection[E]") -> None: ...


class Connection(asyncio.Protocol, Generic[E]):
    def __init__(
        self, handler: Handler[E], peer: Address, *, secure: bool, on_heard: Callable[[], None]
    ) -> None:
        self.peer = peer
        self.transport = "TLS" if secure else "TCP"
        self.users: set[str] = set()  # the dialogs that need it, and so keep it open while it is idle
        self.heard_at = time.monotonic()
        self._handler = handler
        self._parser = handler.new_parser()
        self._on_heard = on_heard
        self._socket: asyncio.Transport | None = None
        self._unanswered = 0

    @property
    def is_open(self) -> bool:
        return self._socket is not None and not self._socket.is_closing()

    def write(self, data: bytes) -> None:
        if self._socket and self.is_open:
            self._socket.write(data)
            if self._socket.get_write_buffer_size() > _MAX_UNSENT_BYTES:
                self._socket.abort()

    def close(self) -> None:
        if self._socket:
            self._socket.close()

    def wait_on(self, work: asyncio.Task[None]) -> None:
        """Reading pauses while too much such work is unfinished, which slows a sender that floods."""
        self._count_unanswered(1)
        work.add_done_callback(lambda _: self._count_unanswered(-1))

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._socket = cast("asyncio.Transport", transport)

    def data_received(self, data: bytes) -> None:
        self._parser.receive_data(data)
        try:
            while (event := self._parser.next_event()) is not None:
                self.heard_at = time.monotonic()
                self._on_heard()
                self._handle(event)
        except ProtocolError as error:
            self._handler.on_error(self, error)
            self.close()

    def connection_lost(self, exc: Exception | None) -> None:
        self._socket = None
        self._handler.on_close(self)

    def _handle(self, event: E) -> None:
        try:
            self._handler.on_event(self, event)
        except Exception:  # other callers may share the connection
            log.exception("A message from %s could not be handled", self.peer.host)

    def _count_unanswered(self, change: int) -> None:
        self._unanswered += change
        if self._socket and self.is_open:
            is_full = self._unanswered >= _MAX_UNANSWERED
            if is_full == self._socket.is_reading():
                (self._socket.pause_reading if is_full else self._socket.resume_reading)()
