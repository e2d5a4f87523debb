"""The link's own TLS, against asyncio's."""

import asyncio
import socket
import ssl
from random import Random

import pytest

from gateway.carriers.sip.tls_transport import start_tls
from gateway.util.tls import Tls
from tests.support.certificates import issue
from tests.support.tcc import HOST

_MORE_THAN_A_SOCKET_HOLDS = Random(0).randbytes(2_000_000)


class Ours(asyncio.Protocol):
    def __init__(self):
        self.received, self.lost = bytearray(), asyncio.Event()

    def connection_made(self, transport):
        self.transport = transport

    def data_received(self, data):
        self.received += data

    def connection_lost(self, exc):
        assert not self.lost.is_set()
        self.lost.set()


def patiently(work):
    return asyncio.wait_for(work, 30)  # not a target: only so that a hang fails


@pytest.fixture
def tls(tmp_path):
    issue(tmp_path, "psap", issue(tmp_path, "ca"))
    return Tls(certificate=tmp_path / "psap.pem", key=tmp_path / "psap.key")


@pytest.fixture
def client(tls, tmp_path):
    context = tls.client_context(tmp_path / "ca.pem")
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # the test certificates have no key identifiers
    return context


@pytest.fixture
def sockets():
    near, far = socket.socketpair()
    with near, far:
        near.setblocking(False)
        yield near, far


@pytest.fixture(params=[ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
async def ends(request, tls, client, sockets):
    ours, client.maximum_version = Ours(), request.param
    _, (reader, writer) = await asyncio.gather(
        start_tls(sockets[0], tls.context(), ours, None),
        asyncio.open_connection(sock=sockets[1], ssl=client, server_hostname=HOST),
    )
    yield ours, reader, writer
    ours.transport.abort()
    writer.transport.abort()
    await ours.lost.wait()


async def test_all_that_was_written_arrives_before_the_close(ends):
    ours, reader, _ = ends

    ours.transport.write(_MORE_THAN_A_SOCKET_HOLDS)
    ours.transport.write(b"last")
    assert ours.transport.get_write_buffer_size()
    ours.transport.close()
    ours.transport.write(b"too late")

    assert await patiently(reader.read()) == _MORE_THAN_A_SOCKET_HOLDS + b"last"
    await patiently(ours.lost.wait())


async def test_nothing_is_read_during_a_pause_and_nothing_is_lost(ends):
    ours, reader, writer = ends
    ours.transport.pause_reading()
    writer.write(_MORE_THAN_A_SOCKET_HOLDS)
    ours.transport.write(b"ping")
    await patiently(reader.readexactly(4))
    assert (ours.received, ours.transport.is_reading()) == (b"", False)

    ours.transport.resume_reading()
    writer.close()

    await patiently(ours.lost.wait())
    assert ours.received == _MORE_THAN_A_SOCKET_HOLDS


@pytest.mark.parametrize("how", ["vanishes", "stops using TLS"])
async def test_a_broken_peer_is_a_lost_connection(ends, sockets, how):
    ours, _, writer = ends
    if how == "vanishes":
        ours.transport.write(_MORE_THAN_A_SOCKET_HOLDS)
        writer.transport.abort()
    else:
        sockets[1].send(b"OPTIONS sip:psap SIP/2.0\r\n\r\n")

    await patiently(ours.lost.wait())
    assert (ours.transport.is_closing(), ours.received) == (True, b"")


async def test_a_server_with_another_name_is_refused(tls, client, sockets):
    sockets[1].setblocking(False)

    as_client, as_server = await asyncio.gather(
        start_tls(sockets[0], client, Ours(), "tcc.example"),
        start_tls(sockets[1], tls.context(), Ours(), None),
        return_exceptions=True,
    )

    assert isinstance(as_client, ssl.SSLCertVerificationError)
    assert isinstance(as_server, OSError)


async def test_a_handshake_that_is_given_up_closes_its_socket(tls, sockets):
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(start_tls(sockets[0], tls.context(), Ours(), None), 0.01)

    sockets[1].setblocking(False)
    assert sockets[1].recv(1) == b""
