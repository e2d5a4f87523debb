"""Parses the HOST:PORT address that a server listens on, and binds it."""

import socket
from typing import Annotated, NamedTuple, Self

from pydantic import BeforeValidator

from gateway.errors import SetupError


class Address(NamedTuple):
    host: str
    port: int

    @classmethod
    def parse(cls, text: object) -> Self:
        host, _, port = str(text).strip().rpartition(":")
        if not host or not port.isdecimal() or int(port) > 65_535:
            raise ValueError("must be HOST:PORT, such as 127.0.0.1:8911")
        return cls(host.strip("[]"), int(port))

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


Listen = Annotated[Address, BeforeValidator(Address.parse)]


def bind(address: Address, kind: socket.SocketKind = socket.SOCK_STREAM) -> socket.socket:
    try:
        family, *_, socket_address = socket.getaddrinfo(*address, type=kind)[0]
        if kind is socket.SOCK_STREAM:
            return socket.create_server(socket_address, family=family, backlog=1024)
        with socket.socket(family, kind) as datagrams:
            datagrams.bind(socket_address)
            return datagrams.dup()
    except (OSError, UnicodeError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).partition(" (while")[0]
        raise SetupError(f"cannot listen on {address}: {cause}") from None


def address_of(listener: socket.socket) -> Address:
    return Address(*listener.getsockname()[:2])
