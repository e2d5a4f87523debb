"""Parses and formats the HOST:PORT address that a server listens on."""

from typing import Annotated, NamedTuple, Self

from pydantic import BeforeValidator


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
