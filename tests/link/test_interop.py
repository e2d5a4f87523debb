"""Whole calls between `text911 serve` and SIP software that this project did not write."""

import pytest

from tests.support.certificates import issue
from tests.support.debian_peers import HOST, Provider, missing_packages
from tests.support.gateway import texts
from tests.support.people import CALLER
from tests.support.process import eventually

TEXT = "¡Ayúdenme! 有人闯进来了 😨"
REPLY = "¿Dónde está? 你在哪里？"


@pytest.fixture
def provider(lacking, installation):
    if missing := missing_packages():
        lacking(f"These Debian packages are not installed: {', '.join(missing)}")
    with Provider(installation.folder) as provider:
        yield provider
    print(provider.logs())  # pytest shows these if the test failed
    print(installation.log.read_text())


def serve(installation, provider, listeners, admission):
    """Returns the SIP port."""
    ports = [provider.reserve_port() for _ in listeners]
    addresses = [f'{name} = "{HOST}:{port}"' for name, port in zip(listeners, ports, strict=True)]
    table = ", ".join(['kind = "sip"', *addresses, admission])
    installation.configure(f"carriers.esinet = {{ {table} }}").start("serve")
    return ports[0]


def serve_plainly(installation, provider):
    port = serve(installation, provider, ("listen", "msrp_listen"), f'allow = ["{HOST}"]')
    provider.start_kamailio(f"sip:{HOST}:{port};transport=tcp")
    return port


def serve_securely(installation, provider, identity="provider", **more):
    folder = installation.folder
    authority = issue(folder, "authority")
    issue(folder, "gateway", authority)
    issue(folder, "provider", authority)
    issue(folder, "stranger", issue(folder, "other-authority"))
    admission = 'client_ca = "authority.pem", tls = { certificate = "gateway.pem", key = "gateway.key" }'
    port = serve(installation, provider, ("tls_listen", "msrp_tls_listen"), admission)
    provider.start_kamailio(
        f"sip:{HOST}:{port};transport=tls", trusting="authority", identity=identity, **more
    )


def answer(installation, provider, msrp):
    assert provider.text(TEXT) == f"200 {msrp}"
    eventually(lambda: installation.api("/sessions", caller=CALLER)["sessions"])
    eventually(lambda: installation.latest()["location"]["carrier"])
    session = installation.do(installation.latest(), "accept")

    location = session["location"]["carrier"]
    assert (session["caller"], texts(session)) == (CALLER, [TEXT])
    assert (location["lat"], location["lon"], location["radius_m"]) == (38.5767, -121.4934, 850)
    return session


def finish(installation, provider, session):
    installation.do(session, "send", text=REPLY)
    provider.wait_for("reply")
    installation.do(session, "confirm_location", text="915 I St")
    installation.do(session, "open_incident", type_code="211P")
    installation.do(session, "end", seen=installation.do(session, "close")["seq"])

    assert provider.outcome() == 0
    ended = installation.latest()
    _, closing = texts(ended, "out")
    assert provider.replies() == [REPLY, closing]
    assert provider.order_of("reply", "bye") == ["reply", "reply", "bye"]
    assert [each["status"] for each in ended["messages"] if each["direction"] == "out"] == ["sent", "sent"]
    assert [each["how_received"] for each in ended["incidents"]] == ["X"]
    assert (ended["state"], ended["alarms"]) == ("ended", [])
    return ended


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_a_whole_call_straight_from_sipp(installation, provider, transport):
    port = serve_plainly(installation, provider)
    provider.call(port, transport)
    finish(installation, provider, answer(installation, provider, "tcp"))

    assert provider.notes("bye") == [f"SIP/2.0/{transport.upper()} {HOST}:{port}"]


@pytest.mark.parametrize("transport", ["tcp", "udp"])
def test_a_whole_call_through_a_proxy_ends_with_a_bye_through_it(installation, provider, transport):
    """The proxy always uses TCP to the gateway, so a call that comes by UDP gets two routes."""
    serve_plainly(installation, provider)
    provider.call(provider.port, transport)
    finish(installation, provider, answer(installation, provider, "tcp"))

    assert "BYE tcp 911" in provider.notes("proxied")
    assert provider.notes("bye") == [f"SIP/2.0/{transport.upper()} {HOST}:{provider.port}"]


def test_a_whole_call_over_tls_is_admitted_by_its_certificate_alone(installation, provider):
    serve_securely(installation, provider)
    provider.call(provider.port, "udp")
    finish(installation, provider, answer(installation, provider, "tls"))

    assert "BYE tls 911" in provider.notes("proxied")


@pytest.mark.parametrize("identity", [None, "stranger"])
def test_a_proxy_without_a_trusted_certificate_is_refused(installation, provider, identity):
    serve_securely(installation, provider, identity, patience=1)
    provider.call(provider.port, "udp")

    eventually(lambda: f"refused {HOST}: not admitted" in installation.log.read_text())
    assert provider.outcome() == 1
    assert (provider.notes("path"), installation.api("/sessions")["sessions"]) == ([], [])


def test_a_call_outlives_a_killed_gateway(installation, provider):
    """Over TLS, so that Kamailio also checks the certificate that the gateway shows as a client."""
    serve_securely(installation, provider)
    provider.call(provider.port, "udp")
    session = answer(installation, provider, "tls")

    installation.restart()
    provider.wait_for("path", 2)
    assert provider.text("sigo aquí") == "200 tls"
    eventually(lambda: len(texts(installation.latest())) == 2)
    ended = finish(installation, provider, session)

    assert (ended["id"], texts(ended)) == (session["id"], [TEXT, "sigo aquí"])
    assert {"INVITE tls 911", "ACK tls 911", "BYE tls 911"} <= set(provider.notes("proxied"))
