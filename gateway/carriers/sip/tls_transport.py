"""TLS straight on a socket.

asyncio's own TLS keeps three buffers for each connection, which never shrink, and one of which starts at
256 KiB. The link holds thousands of idle connections, so here an idle one has no buffer.
"""

import asyncio
import socket
import ssl
from contextlib import suppress

_RECORD_BYTES = 16 * 1024  # a read takes a whole record, so nothing waits where the event loop cannot see it


async def start_tls(
    connected: socket.socket, context: ssl.SSLContext, protocol: asyncio.Protocol, server_name: str | None
) -> None:
    """Takes over a non-blocking socket. With no `server_name`, the gateway is the server."""
    secured = context.wrap_socket(
        connected, server_side=not server_name, server_hostname=server_name, do_handshake_on_connect=False
    )
    try:
        await _shake_hands(secured)
    except BaseException:
        secured.close()
        raise
    protocol.connection_made(_TlsTransport(secured, protocol))


async def _shake_hands(secured: ssl.SSLSocket) -> None:
    loop, ready, descriptor = asyncio.get_running_loop(), asyncio.Event(), secured.fileno()
    while True:
        try:
            secured.do_handshake()
        except ssl.SSLWantReadError:
            loop.add_reader(descriptor, ready.set)
        except ssl.SSLWantWriteError:
            loop.add_writer(descriptor, ready.set)
        else:
            return
        try:
            ready.clear()
            await ready.wait()
        finally:
            loop.remove_reader(descriptor)
            loop.remove_writer(descriptor)


class _TlsTransport(asyncio.Transport):
    """Has only what `Connection` uses."""

    def __init__(self, secured: ssl.SSLSocket, protocol: asyncio.Protocol) -> None:
        super().__init__()
        self._loop = asyncio.get_running_loop()
        self._socket = secured
        self._descriptor = secured.fileno()
        self._protocol = protocol
        self._unsent = bytearray()
        self._reading = self._awaiting_room = self._closing = self._closed = False
        self.resume_reading()

    def is_reading(self) -> bool:
        return self._reading

    def pause_reading(self) -> None:
        if self._reading:
            self._reading = False
            self._loop.remove_reader(self._descriptor)

    def resume_reading(self) -> None:
        if not self._closing:
            self._reading = True
            self._loop.add_reader(self._descriptor, self._on_ready)

    def write(self, data: bytes | bytearray | memoryview) -> None:
        if not self._closing:
            self._unsent += data
            self._send()

    def get_write_buffer_size(self) -> int:
        return len(self._unsent)

    def is_closing(self) -> bool:
        return self._closing

    def close(self) -> None:
        """What has been written is sent first."""
        if not self._closing:
            self._closing = True
            self.pause_reading()
            self._send()

    def abort(self) -> None:
        if not self._closed:
            self._closing = self._closed = True
            self.pause_reading()
            self._await_room(wanted=False)
            self._unsent.clear()
            self._socket.close()
            self._loop.call_soon(self._protocol.connection_lost, None)

    def _on_ready(self) -> None:
        # During a renegotiation, a write may wait for input and a read may wait for room.
        self._send()
        if self._reading:
            self._receive()

    def _receive(self) -> None:
        try:
            if data := self._socket.recv(_RECORD_BYTES):
                self._protocol.data_received(data)
            else:
                self.close()
        except ssl.SSLWantReadError:
            pass
        except ssl.SSLWantWriteError:
            self._await_room(wanted=True)
        except OSError:
            self.abort()
        except Exception:
            self.abort()
            raise

    def _send(self) -> None:
        try:
            while self._unsent:
                del self._unsent[: self._socket.send(self._unsent)]
        except ssl.SSLWantWriteError:
            self._await_room(wanted=True)
            return
        except ssl.SSLWantReadError:
            pass
        except OSError:
            self.abort()
            return
        self._await_room(wanted=False)
        if self._closing:
            with suppress(OSError):
                self._socket.unwrap()  # sends the closing alert, and does not wait for the peer's
            self.abort()

    def _await_room(self, *, wanted: bool) -> None:
        if wanted and not self._awaiting_room:
            self._loop.add_writer(self._descriptor, self._on_ready)
        elif self._awaiting_room and not wanted:
            self._loop.remove_writer(self._descriptor)
        self._awaiting_room = wanted
