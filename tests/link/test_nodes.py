"""Real processes: crashes, restarts, outages and a second node."""

import asyncio
import os
import signal
import sqlite3

import pytest

from tests.support.gateway import texts
from tests.support.process import eventually, installations
from tests.support.tcc import Tcc, link_table


def start(installation, **settings):
    table, port = link_table()
    (installation.join if settings.pop("joins", False) else installation.configure)(table, **settings)
    installation.start("serve")
    return port


async def until(check):
    """The provider's side must keep running meanwhile."""
    return await asyncio.to_thread(eventually, check)


async def test_after_a_kill_the_call_resumes_by_reinvite_and_no_text_is_lost_or_doubled(installation):
    async with Tcc(start(installation)) as tcc:
        call = await tcc.call()
        await call.send("help", message="m1")
        call.answers["INVITE"] = 491
        installation.restart()
        await until(lambda: call.methods)
        del call.answers["INVITE"]
        await until(lambda: call.methods[-4:] == ["INVITE", "ACK"] * 2 and not call.msrp.closed)
        assert await call.send("help", message="m1") == 200
        session = installation.do(installation.latest(), "accept")
        installation.do(session, "send", text="Where are you?")
        await until(lambda: call.replies)

        assert (texts(session), session["alarms"]) == (["help"], [])
        await until(lambda: "link esinet: alive" in installation.run("check").stdout)
        assert installation.run("audit", "verify").returncode == 0


@pytest.mark.parametrize(("answer", "state"), [(481, "ended"), (488, "lost")])
async def test_a_clean_stop_sends_no_bye_and_a_refused_reinvite_raises_an_alarm(installation, answer, state):
    async with Tcc(start(installation)) as tcc:
        call = await tcc.call()
        call.answers["INVITE"] = answer
        await call.send("help")
        await call.send("he is", span="1-5/20", flag="+")
        os.kill(installation.process.pid, signal.SIGTERM)
        await asyncio.to_thread(installation.process.wait)
        installation.start("serve")
        await until(lambda: "link_lost" in installation.latest()["alarms"] and len(call.methods) == 2)

        session = installation.latest()
        assert (call.methods, session["link"]["state"], texts(session)) == (
            ["INVITE", "ACK"],
            state,
            ["help", "he is"],
        )


async def test_a_call_is_taken_while_the_database_is_down_and_its_end_is_not_forgotten(installation):
    async with Tcc(start(installation)) as tcc:
        lock = sqlite3.connect(installation.folder / "text911.db", isolation_level=None, timeout=30)
        lock.execute("BEGIN IMMEDIATE")
        call = await tcc.call()
        assert await call.send("help") == 200
        await call.request("BYE")
        assert list((installation.folder / "spool").glob("*.jsonl"))
        lock.close()

        await until(
            lambda: (
                installation.api("/sessions")["sessions"] and "link_lost" in installation.latest()["alarms"]
            )
        )
        assert texts(installation.latest()) == ["help"]


async def test_only_the_owner_sends_and_the_other_node_takes_over_when_it_freezes(postgresql_server):
    database = postgresql_server.create("link_nodes")
    with installations(2) as (owner, other):
        port = start(owner, database=database)
        start(other, database=database, joins=True)
        async with Tcc(port) as tcc:
            call = await tcc.call()
            await call.send("help")
            session = other.do(other.latest(), "accept")
            for text in ("One", "Two", "Three"):
                other.do(session, "send", text=text)
            await until(lambda: [each["status"] for each in other.latest()["messages"][1:]] == ["sent"] * 3)
            assert 'delivery_failures_total{destination="carrier"} 0' in other.http.get("/metrics").text

            first_path = call.their_path
            os.kill(owner.process.pid, signal.SIGSTOP)
            await until(lambda: "ACK" in call.methods)
            other.do(session, "send", text="Four")
            await until(lambda: len(call.replies) == 4)
            os.kill(owner.process.pid, signal.SIGCONT)
            await until(lambda: 'link_dialogs{carrier="esinet"} 0' in owner.http.get("/metrics").text)

            assert (call.replies, call.their_path != first_path) == (["One", "Two", "Three", "Four"], True)
            assert "link_lost" not in other.latest()["alarms"]
