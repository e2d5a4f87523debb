"""The settings of a SIP link. docs/setup/sip.md explains each one."""

import re
from collections.abc import Collection, Iterator
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from gateway.carriers.protocol import BaseCarrierSettings
from gateway.util.listen_address import Listen
from gateway.util.model import CommaSeparated, Model
from gateway.util.tls import Tls


def _network(value: object) -> IPv4Network | IPv6Network:
    try:
        return ip_network(str(value), strict=False)
    except ValueError:
        raise ValueError("must be an IP address or network, such as 192.0.2.10 or 192.0.2.0/24") from None


_Network = Annotated[IPv4Network | IPv6Network, PlainValidator(_network)]
_Seconds = Annotated[float, Field(gt=0, le=7 * 86_400)]
_Port = Annotated[int, Field(ge=1, le=65_535)]
_Host = Annotated[str, Field(pattern=r"^[A-Za-z0-9.:\[\]-]+$")]


class TransferTarget(Model):
    refer: str | None = Field(default=None, pattern=r"^(sips?|tel|urn):[!-;=?-~]+$")
    command: str | None = Field(default=None, min_length=1)
    confirmation: re.Pattern[str] | None = None  # the provider's text that says that a command worked

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.refer is None) == (self.command is None):
            raise ValueError("set either refer or command")
        return self


class LinkSettings(BaseCarrierSettings):
    listens = True

    kind: Literal["sip"]
    listen: Listen | None = None
    msrp_listen: Listen | None = None
    allow: Annotated[tuple[_Network, ...], CommaSeparated] = ()

    tls: Tls | None = None
    tls_listen: Listen | None = None
    msrp_tls_listen: Listen | None = None
    client_ca: Path | None = None
    server_ca: Path | None = None

    public_host: _Host | None = None
    public_ports: dict[_Port, _Port] = Field(default_factory=dict)
    location_hosts: Annotated[tuple[_Host, ...], CommaSeparated] = ()
    transfers: dict[str, TransferTarget] = Field(default_factory=dict)
    command_prefix: str = "#"
    refuse_with: Literal[480, 486, 488, 503, 600, 603, 606] = 486
    delivery_reports: bool = True

    max_dialogs: int = Field(default=2000, ge=1)
    max_connections: int = Field(default=4200, ge=1)
    connect_seconds: _Seconds = 10
    dialog_idle_seconds: _Seconds = 4 * 3600
    connection_idle_seconds: _Seconds = 300
    silence_seconds: _Seconds = 180

    @model_validator(mode="after")
    def _can_take_a_call(self) -> Self:
        if not (self.listen or self.tls_listen):
            raise ValueError('set listen, such as "0.0.0.0:5060", or tls_listen')
        if not (self.msrp_listen or self.msrp_tls_listen):
            raise ValueError('set msrp_listen, such as "0.0.0.0:2855", or msrp_tls_listen')
        if not (self.allow or self.client_ca):
            raise ValueError("set allow to the provider's addresses, or client_ca")
        if not self.tls and (self.tls_listen or self.msrp_tls_listen or self.client_ca or self.server_ca):
            raise ValueError("set tls to the gateway's certificate and key")
        return self

    @property
    def transfer_agencies(self) -> Collection[str]:
        return self.transfers.keys()

    def allows(self, host: str) -> bool:
        address = ip_address(host)
        return any(address in network for network in self.allow)

    def beside(self, folder: Path) -> Self:
        return self.replace(
            tls=self.tls and self.tls.beside(folder),
            client_ca=self.client_ca and folder / self.client_ca,
            server_ca=self.server_ca and folder / self.server_ca,
        )

    def check_files(self) -> None:
        if self.tls:
            self.tls.context(self.client_ca)
            self.tls.client_context(self.server_ca)

    def warnings(self) -> Iterator[str]:
        if any(network.prefixlen == 0 for network in self.allow):
            yield "allows every address, so anyone who can reach it can text as any caller"
        if not self.allow and (self.listen or self.msrp_listen):
            yield "has no allow list, so listen and msrp_listen admit nobody; a certificate needs TLS"
        if self.tls and not (self.tls_listen or self.msrp_tls_listen):
            yield "has a certificate but no tls_listen or msrp_tls_listen"
