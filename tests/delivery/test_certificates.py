"""Outgoing HTTPS, against a real TLS server on loopback."""

import ssl
from contextlib import AsyncExitStack

import httpx
import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from gateway import translators
from gateway.carriers.bandwidth import BandwidthSettings
from gateway.carriers.location_service import LocationServiceSettings, LookupFailed
from gateway.carriers.peer import Peer, PeerSettings
from gateway.carriers.protocol import NotSent, Route
from gateway.carriers.twilio import TwilioSettings
from gateway.errors import SetupError
from gateway.util import https
from gateway.util.tls import Tls
from tests.support.carriers import BANDWIDTH, PUBLIC_URL, SECRET, TWILIO
from tests.support.certificates import issue
from tests.support.gateway import running_gateway
from tests.support.people import CALLER, LINE

NUMBER = "SA26-0042"
UNTRUSTED = "cannot be reached: its certificate is not from a trusted authority"


@pytest.fixture
async def serve(tmp_path, outside):
    """Starts a server with a certificate from the authority in county.pem, and returns its URL."""
    county = issue(tmp_path, "county")
    outside.route(scheme="https", host__in=("127.0.0.1", "localhost")).pass_through()

    async def answer(request):
        return web.json_response({"number": NUMBER})

    async def start(host="127.0.0.1", by=county, **certificate):
        issue(tmp_path, "server", by, **certificate)
        app = web.Application()
        app.router.add_post("/", answer)
        server = TestServer(app)
        tls = Tls(certificate=tmp_path / "server.pem", key=tmp_path / "server.key")
        await server.start_server(ssl=tls.context())
        servers.push_async_callback(server.close)
        return f"https://{host}:{server.port}"

    async with AsyncExitStack() as servers:
        yield start


def cad_at(url, **more):
    return {"kind": "webhook", "url": url, "secret": SECRET, **more}


async def outcome(folder, outside, cad):
    async with running_gateway(folder, outside, cad=cad) as gateway:
        await gateway.documented()
        await gateway.deliver()
        [incident] = (await gateway.latest())["incidents"]
    return incident["number"] or incident["trouble"]


@pytest.mark.parametrize(
    ("server", "expected"),
    [
        ({}, NUMBER),
        ({"by": None}, f"CAD {UNTRUSTED}"),
        ({"days": (-2, -1)}, "CAD cannot be reached: its certificate has expired"),
        ({"days": (1, 2)}, "CAD cannot be reached: its certificate is not valid yet"),
        ({"host": "localhost"}, "CAD cannot be reached: its certificate is for a different host"),
    ],
)
async def test_cad_is_checked_against_server_ca(tmp_path, outside, serve, server, expected):
    cad = cad_at(await serve(**server), server_ca="county.pem")

    assert await outcome(tmp_path, outside, cad) == expected


async def test_the_systems_store_is_trusted_along_with_certifi(tmp_path, outside, serve, monkeypatch):
    url = await serve()
    assert await outcome(tmp_path, outside, cad_at(url)) == f"CAD {UNTRUSTED}"

    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "county.pem"))  # where OpenSSL finds the store
    trust = https.default_trust.__wrapped__()
    monkeypatch.setattr(https, "default_trust", lambda: trust)

    (tmp_path / "other").mkdir()
    assert await outcome(tmp_path / "other", outside, cad_at(url)) == NUMBER
    certifi = httpx.create_ssl_context(trust_env=False).get_ca_certs(binary_form=True)
    assert set(certifi) < set(trust.get_ca_certs(binary_form=True))


async def test_cads_authority_is_not_trusted_for_alerts_and_the_log_says_so(tmp_path, outside, serve, caplog):
    url = await serve()
    settings = {"cad": cad_at(url, server_ca="county.pem"), "alerts": {"url": url, "secret": SECRET}}
    async with running_gateway(tmp_path, outside, **settings) as gateway:
        await gateway.text()
        await gateway.wait(61)

    assert f"The alert webhook {UNTRUSTED}" in caplog.messages


async def test_every_other_service_names_a_certificate_error(serve):
    url, route = await serve(), Route("session", LINE, CALLER)
    oauth = {"api_token": None, "api_secret": None, "client_id": "a", "client_secret": "b", "token_url": url}
    async with https.new_client(httpx.Timeout(60), https.default_trust()) as http:
        for carrier in (
            TwilioSettings(**TWILIO.settings | {"api_url": url}),
            BandwidthSettings(**BANDWIDTH.settings | oauth),
        ):
            with pytest.raises(NotSent, match=UNTRUSTED):
                await carrier.connect(PUBLIC_URL, http).send(route, "id", "Where?")
        peer = Peer(PeerSettings(url=f"{url}/carriers/us", secret=SECRET), http)
        with pytest.raises(NotSent, match=UNTRUSTED):
            await peer.check(route, "id", withdrawn=False)
        with pytest.raises(LookupFailed, match=UNTRUSTED):
            await LocationServiceSettings(url=url, secret=SECRET).look_up(http, "id", "tcc", route)
        translator = translators.LibreTranslate(kind="libretranslate", url=url)
        with pytest.raises(translators.NotTranslated, match=UNTRUSTED):
            await translators.translate(translator, http, "hola", source="es", target="en", keep=[])


def test_an_error_that_is_its_own_cause_is_still_described():
    error = httpx.ConnectError("down")
    error.__cause__ = error

    assert https.unreachable("CAD", error) == "CAD cannot be reached"


def test_a_ca_file_may_be_der_or_have_comments(tmp_path):
    issue(tmp_path, "county")
    pem, file = (tmp_path / "county.pem").read_text(), tmp_path / "county.cer"
    der = ssl.PEM_cert_to_DER_cert(pem)
    for content in (der, f"# Doña Ana County\n{pem}".encode(), pem.encode("utf-16")):
        file.write_bytes(content)
        assert https.trust_only(file).get_ca_certs(binary_form=True) == [der]


async def test_a_ca_file_that_cannot_be_used_is_a_setup_error(tmp_path, outside):
    issue(tmp_path, "county")
    (tmp_path / "empty").touch()
    for name, said in (("absent", "No such file"), ("county.key", "not a PEM"), ("empty", "not a PEM")):
        with pytest.raises(SetupError, match=f"{name}: .*{said}"):
            await outcome(tmp_path, outside, cad_at("https://cad.example", server_ca=name))
