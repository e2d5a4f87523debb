"""Texts that Telnyx received and we did not."""

from datetime import datetime, timedelta

import httpx
import pytest

from tests.support.call import START
from tests.support.carriers import SECRET, TELNYX
from tests.support.gateway import texts
from tests.support.parameters import on_sqlite
from tests.support.people import LINE, OTHER_CALLER

pytestmark = on_sqlite


class Deliveries:
    """Telnyx's list: the newest first, two to a page, and with no heed to the filters."""

    def __init__(self, outside):
        self.listed = []
        self.broken = {}  # the answers that stand in for a page
        url = TELNYX.send_url.replace("messages", "webhook_deliveries")
        self.route = outside.get(url).mock(side_effect=self._page)

    def add(self, text, seconds, event_type="message.received", **more):
        webhook = TELNYX.text(text, carrier_id=text, **more)["data"] | {"event_type": event_type}
        at = START + timedelta(seconds=seconds)
        self.listed.insert(0, {"status": "failed", "started_at": at.isoformat(), "webhook": webhook})

    def _page(self, request):
        page = int(request.url.params["page[number]"])
        meta = {"page_number": page, "total_pages": (len(self.listed) + 1) // 2}
        body = {"data": self.listed[2 * page - 2 :][:2], "meta": meta}
        return self.broken.get(page) or httpx.Response(200, json=body)


@pytest.fixture
async def deliveries(gateway, outside):
    """The gateway has started once, at START."""
    deliveries = Deliveries(outside)
    await recover(gateway, after=0)
    return deliveries


async def recover(gateway, after=60):
    gateway.runtime.clock.now += timedelta(seconds=after)
    await gateway.runtime.backfill.recover("telnyx")


async def test_missed_texts_come_in_once_oldest_first_and_marked_late(gateway, deliveries):
    await gateway.text("heard", via=TELNYX, carrier_id="heard")
    for seconds, text in enumerate(("heard", "one", "two", "three", "four"), start=1):
        deliveries.add(text, seconds)
    await recover(gateway)
    await recover(gateway)

    session, request = await gateway.latest(), deliveries.route.calls.last.request
    assert texts(session) == ["heard", "one", "two", "three", "four"]
    assert [each["late"] for each in session["messages"]] == [False, True, True, True, True]
    assert request.headers["Authorization"] == f"Bearer {SECRET}"
    assert datetime.fromisoformat(request.url.params["filter[started_at][gte]"]) == START


async def test_only_readable_texts_to_our_number_since_the_first_start_are_taken(gateway, deliveries):
    deliveries.add("old", -1)
    deliveries.add("another line", 1, line="+19165550109")
    deliveries.add("a status", 2, event_type="message.finalized")
    deliveries.add("no sender", 3, sender=None)
    deliveries.add("group", 4, to=[{"phone_number": OTHER_CALLER}, {"phone_number": LINE}])
    deliveries.listed.append(None)
    await recover(gateway)

    assert (len(await gateway.sessions()), texts(await gateway.latest())) == (1, ["group"])
    assert gateway.runtime.backfill.troubles == {}


async def test_a_page_that_fails_loses_nothing(gateway, deliveries):
    for seconds, text in enumerate(("one", "two", "three"), start=1):
        deliveries.add(text, seconds)
    for answer in (httpx.Response(503), httpx.Response(200, json={})):
        deliveries.broken[2] = answer
        await recover(gateway, after=3600)
        assert "Telnyx" in gateway.runtime.backfill.troubles["telnyx"]

    deliveries.broken.clear()
    await recover(gateway)

    assert texts(await gateway.latest()) == ["one", "two", "three"]
