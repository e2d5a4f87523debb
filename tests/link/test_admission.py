"""Who may use the link, its limits, and how its health is shown."""

import ssl
from datetime import timedelta

import pytest
from pydantic import TypeAdapter, ValidationError

from gateway.carriers.registry import CarrierSettings
from gateway.sip.messages import MAX_MESSAGE_BYTES
from tests.support.certificates import issue
from tests.support.gateway import texts
from tests.support.process import free_port
from tests.support.tcc import HOST, Tcc, link_settings


async def metrics(desk):
    return await (await desk.client.get("/metrics")).text()


@pytest.mark.parametrize("link", [{"allow": ["192.0.2.0/24"]}])
async def test_a_stranger_gets_no_answer(desk, tcc):
    with pytest.raises(ConnectionError):
        await (await tcc.new_call()).invite()

    assert 'reason="not_admitted"} 1.0' in await metrics(desk)


class TestCertificates:
    @pytest.fixture
    def link(self, tmp_path):
        authority = issue(tmp_path, "ca")
        for name, by in (("psap", authority), ("tcc", authority), ("stranger", issue(tmp_path, "other"))):
            issue(tmp_path, name, by)
        ports = {name: f"{HOST}:{free_port()}" for name in ("tls_listen", "msrp_tls_listen")}
        return {
            "allow": [],
            "tls": {"certificate": "psap.pem", "key": "psap.key"},
            "client_ca": "ca.pem",
            **ports,
        }

    @pytest.fixture
    def provider(self, desk, tmp_path):
        def holding(name):
            context = ssl.create_default_context(cafile=tmp_path / "ca.pem")
            if name:
                context.load_cert_chain(tmp_path / f"{name}.pem", tmp_path / f"{name}.key")
            return Tcc(desk.runtime.settings.carriers["esinet"].tls_listen.port, context)

        return holding

    async def test_one_from_the_authority_admits_its_holder_from_any_address(self, desk, provider):
        async with provider("tcc") as tcc:
            call = await tcc.call()
            await desk.do(await desk.answer(call), "send", text="Where are you?")
            await desk.deliver()

        assert (call.their_path[:6], call.replies) == ("msrps:", ["Where are you?"])

    async def test_a_call_to_a_sips_uri_gets_a_sips_contact(self, provider):
        async with provider("tcc") as tcc:
            answer = await (await tcc.new_call()).invite(uri="sips:911@psap.example")

        assert answer["Contact"] == f"<sips:text911@{HOST}:{tcc.port}>"

    @pytest.mark.parametrize("name", [None, "stranger"])
    async def test_no_other_does(self, provider, name):
        async with provider(name) as tcc:
            with pytest.raises(OSError, match=r"closed|reset|alert"):
                await (await tcc.new_call()).invite()


@pytest.mark.parametrize("link", [{"max_dialogs": 1, "max_connections": 3}])
async def test_past_a_limit_new_callers_are_refused_and_the_others_go_on(desk, tcc):
    call = await tcc.call()

    other = await tcc.new_call("+19165550150")
    assert [(await other.invite()).kind, (await other.request("OPTIONS")).kind] == [486, 486]
    await (await tcc.connect()).until_closed()
    assert await call.send("help") == 200


@pytest.mark.parametrize("link", [{"connection_idle_seconds": 0.1, "dialog_idle_seconds": 2}])
async def test_an_idle_connection_is_closed_and_an_idle_dialog_is_dropped_with_no_bye(desk, tcc):
    call, idle = await tcc.call(), await tcc.connect()
    idle.write("OPTIONS sip:psap SIP/2.0\r\n")
    await idle.until_closed()
    await desk.answer(call)

    session = await desk.session_where(lambda each: each["alarms"])
    assert (session["link"]["state"], call.methods) == ("ended", [])


async def test_an_oversize_or_foreign_message_closes_only_its_own_connection(desk, tcc):
    call, large, foreign = await tcc.call(), await tcc.new_call(), await tcc.connect()
    large.sip.write(
        data := large.written("INVITE").replace(b"Length: 0", b"Length: %d" % (MAX_MESSAGE_BYTES + 1))
    )
    foreign.write("GET / HTTP/1.1\r\n\r\n")

    assert (await large.response_to(data)).kind == 513
    await foreign.until_closed()
    assert await call.send("help") == 200


async def test_with_nowhere_to_store_a_text_it_is_refused_and_so_are_new_calls(desk, tcc, tmp_path):
    call = await tcc.call()
    (tmp_path / "spool").touch()
    desk.runtime.database.is_down = True

    assert await call.send("help", message="m1") == 408
    other = await tcc.new_call()
    assert [(await other.request("OPTIONS")).kind, (await other.invite()).kind] == [503, 503]
    await desk.work()
    await desk.work()
    assert (await call.send("help", message="m1"), (await other.request("OPTIONS")).kind) == (200, 200)
    assert texts(await desk.latest()) == ["help"]


async def test_the_link_is_alive_only_while_the_provider_is_heard_from(desk, tcc):
    async def is_alive():
        await desk.work()
        [health] = desk.runtime.link_lease.health
        assert f'text911_link_alive{{carrier="esinet"}} {health.alive:.1f}' in await metrics(desk)
        return health.alive

    assert not await is_alive()
    await (await tcc.new_call()).request("OPTIONS")
    assert await is_alive()
    desk.runtime.clock.now += timedelta(seconds=181)
    assert not await is_alive()


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"allow": []}, "set allow to the provider's addresses, or client_ca"),
        ({"allow": ["tcc.example"]}, "must be an IP address or network"),
        ({"msrp_listen": None}, "set msrp_listen"),
        ({"tls_listen": "0.0.0.0:5061"}, "set tls to"),
        ({"transfers": {"sheriff": {}}}, "set either refer or command"),
    ],
)
def test_settings_that_cannot_work_say_what_to_set(change, said):
    with pytest.raises(ValidationError, match=said):
        TypeAdapter(CarrierSettings).validate_python(link_settings(**change))
