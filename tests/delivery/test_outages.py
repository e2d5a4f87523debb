"""What may leave after a fault."""

import asyncio
import sqlite3
from contextlib import closing
from datetime import timedelta

import httpx
import pytest

from gateway.directive.inputs import CallerText
from gateway.inbound import texts as intake
from gateway.spool import SpoolEntry
from gateway.store import backup
from gateway.store.engine import database_url
from tests.support import stand_ins
from tests.support.carriers import TCC, TWILIO
from tests.support.gateway import due, error_of, running_gateway, texts
from tests.support.parameters import on_sqlite
from tests.support.people import CALLER, LINE, NIGHT

HIDING = "im hiding dont text me"
CALLS_URL = TWILIO.send_url.replace("Messages", "Calls")


def refuse(gateway, via=TCC):
    gateway.sends[via].side_effect = lambda request: httpx.Response(429)


def recover(gateway, via=TCC):
    gateway.sends[via].reset()
    gateway.sends[via].side_effect = via.accepted


async def spool(gateway, words):
    text = CallerText(carrier_id=words, caller=CALLER, line=LINE, text=words)
    await gateway.runtime.spool.keep(SpoolEntry(at=gateway.runtime.clock(), carrier="tcc", text=text))


def list_at_twilio(outside, *messages):
    listed = [stand_ins.twilio_record(f"SM-{body}", body, at) for body, at in messages]
    outside.get(TWILIO.send_url).respond(json={"messages": listed, "next_page_uri": None})


async def test_nothing_goes_to_a_number_with_a_text_in_the_spool(gateway):
    await gateway.text()
    await spool(gateway, HIDING)
    await gateway.wait(61)
    await gateway.runtime.intake.replay()
    await gateway.wait(5)

    assert gateway.sent() == []
    assert (await gateway.latest())["messages"][1]["held"]


async def test_a_reply_goes_once_the_spooled_text_proves_harmless(gateway):
    await gateway.do(await gateway.answered(), "send", text="Where?")
    await spool(gateway, "hurry")
    await gateway.wait(1)
    assert gateway.sent() == []

    await gateway.runtime.intake.replay()
    await gateway.wait(1)
    assert len(gateway.sent()) == 1


@on_sqlite
@pytest.mark.parametrize("twilio_answers", [True, False])
async def test_after_a_start_automatic_texts_wait_for_the_backfill_but_not_forever(
    gateway, outside, twilio_answers
):
    runtime, listing = gateway.runtime, asyncio.Event()

    async def slowly(request):
        await listing.wait()
        record = stand_ins.twilio_record("SM1", HIDING, runtime.clock())
        return httpx.Response(200, json={"messages": [record], "next_page_uri": None})

    outside.get(TWILIO.send_url).mock(side_effect=slowly)
    await gateway.text(via=TWILIO)
    runtime.clock.now += timedelta(seconds=61)
    async with runtime.backfill.running():
        await gateway.wait(29)
        assert gateway.sent(TWILIO) == []
        if twilio_answers:
            listing.set()
            await runtime.backfill.recover("twilio")
        await gateway.wait(2)

    assert len(gateway.sent(TWILIO)) == (0 if twilio_answers else 1)


async def test_silence_holds_stuck_replies_in_every_session_but_not_later_ones(gateway):
    refuse(gateway)
    for _ in range(2):
        await gateway.finish(await gateway.documented())
    await gateway.do(await gateway.answered(), "send", text="Come out now")
    await gateway.deliver()
    hiding = await gateway.answered(HIDING, via=TWILIO)
    recover(gateway)
    await gateway.do(hiding, "send", text="Police are outside")
    await gateway.wait(10)

    assert (gateway.sent(), gateway.sent(TWILIO)) == ([], [(LINE, CALLER, "Police are outside")])


async def test_a_stuck_reply_alarms_within_seconds_and_can_be_withdrawn_after_the_end(gateway):
    refuse(gateway)
    session = await gateway.finish(await gateway.documented())
    await gateway.deliver()
    assert (await gateway.latest())["alarms"] == []

    await gateway.wait(4)
    stuck = await gateway.latest()
    assert (stuck["alarms"], stuck["on_screen"], due(stuck)) == (["not_delivered"], True, ["reply_stuck"])

    cleared = await gateway.do(session, "dismiss", NIGHT, message=stuck["messages"][-1]["id"])
    recover(gateway)
    await gateway.wait(10)
    assert (cleared["alarms"], cleared["on_screen"], gateway.sent()) == ([], False, [])


async def test_a_reply_from_before_a_long_stop_expires_with_an_alarm(database, tmp_path, outside):
    async with running_gateway(tmp_path, outside, database=database) as before:
        await before.do(await before.answered(), "send", text="Come out now")

    async with running_gateway(tmp_path, outside, database=database) as after:
        await after.wait(3 * 3600)
        session = await after.latest()

    assert (after.sent(), session["messages"][-1]["status"]) == ([], "failed")
    assert session["messages"][-1]["detail"].startswith("Expired")
    assert "not_delivered" in session["alarms"]


async def test_after_a_restore_nothing_automatic_goes_to_old_or_recovered_calls(
    tmp_path, outside, monkeypatch
):
    list_at_twilio(outside)
    async with running_gateway(tmp_path, outside) as before:
        await before.runtime.backfill.recover("twilio")
        await before.text("waiting in the backup")
        await before.runtime.database.read_snapshot(backup.back_up, tmp_path / "backup")
        now = before.runtime.clock()
    list_at_twilio(outside, ("finished since", now + timedelta(seconds=5)))
    monkeypatch.setattr(backup, "utc_now", lambda: now + timedelta(seconds=20))
    backup.restore(tmp_path / "backup", database_url("sqlite:///new.db", tmp_path))

    async with running_gateway(tmp_path, outside, database="sqlite:///new.db") as after:
        await after.wait(30)
        await after.runtime.backfill.recover("twilio")
        await after.wait(61)
        recovered = await after.latest()

    assert (recovered["recovered"], recovered["messages"][0]["recovered"], recovered["state"]) == (
        True,
        True,
        "waiting",
    )
    assert after.sent() == after.sent(TWILIO) == []


async def test_no_call_on_one_line_covers_the_other(gateway):
    other_line = await gateway.answered(via=TWILIO)
    await gateway.text("dont call me")

    refused = await gateway.attempt(other_line, "call_back", phone="916-555-0150")
    assert await error_of(refused) == (409, "callback")


@on_sqlite
@pytest.mark.parametrize(
    ("text", "seconds", "placed"), [("hurry", 14, 1), ("hurry", 16, 0), ("dont call", 1, 0), (HIDING, 1, 0)]
)
async def test_a_callback_is_not_placed_late_or_after_the_caller_forbids_it(
    gateway, outside, text, seconds, placed
):
    calls = outside.post(CALLS_URL).respond(201, json={"sid": "CA1"})
    await gateway.do(await gateway.answered(via=TWILIO), "call_back", phone="916-555-0150")
    await gateway.text(text, via=TWILIO)
    await gateway.wait(seconds)

    assert (calls.call_count, "call_failed" in due(await gateway.latest())) == (placed, not placed)


async def test_retries_expiry_and_presence_go_on_when_the_clock_is_set_back(gateway):
    refuse(gateway)
    await gateway.do(await gateway.answered(), "send", text="Where?")
    await gateway.wait(0)
    await gateway.wait(-3600)
    before = gateway.sends[TCC].call_count
    await gateway.wait(5)
    assert gateway.sends[TCC].call_count > before

    await gateway.wait(601)
    session = await gateway.latest()
    assert (session["messages"][-1]["status"], "dispatcher_gone" in session["alarms"]) == ("failed", True)


@on_sqlite
async def test_a_text_does_not_overtake_one_that_is_waiting_out_a_stall(gateway, tmp_path, monkeypatch):
    monkeypatch.setattr(intake, "STALL_SECONDS", 0.2)
    runtime = gateway.runtime

    def receive(words):
        text = CallerText(carrier_id=words, caller=CALLER, line=LINE, text=words)
        return asyncio.create_task(runtime.intake.receive("tcc", text))

    with closing(sqlite3.connect(tmp_path / "text911.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        stalled = asyncio.create_task(runtime.presence.refresh())
        await asyncio.sleep(0.05)
        first = receive("915 I St")
        await asyncio.sleep(0.15)
        second = receive("sorry, 951 J St")
        await first
    await asyncio.gather(stalled, second)
    await runtime.intake.replay()

    assert texts(await gateway.latest()) == ["915 I St", "sorry, 951 J St"]
