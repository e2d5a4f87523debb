"""The second process, which is real here."""

import asyncio
import json
import os
import signal

import pytest

from gateway.analysis import worker
from gateway.workers import process
from gateway.workers.queue import queue_json
from tests.support.people import OTHER_CALLER, SUPERVISOR
from tests.support.sample_map import load_town


async def ready(worker_process, other_than=None):
    async with asyncio.timeout(60):
        while worker_process.pid in (None, other_than):  # noqa: ASYNC110 - it has no event for this
            await asyncio.sleep(0.05)
    return worker_process.pid


def addresses(session):
    return [each["address"] for each in session["location"]["suggestions"]]


async def test_it_analyzes_indexes_and_exports_and_its_death_loses_nothing(gateway, monkeypatch):
    monkeypatch.setattr(process, "_RESTART_SECONDS", 0)
    runtime = gateway.runtime
    async with runtime.supervising({"worker process": runtime.worker_process.keep_running}):
        runtime.worker_process.start()
        pid = await ready(runtime.worker_process)
        await load_town(gateway)  # after it has loaded an empty map
        with monkeypatch.context() as patched:
            patched.setattr(worker.batches, "read_batch", pytest.fail)
            patched.setattr("gateway.audit.search_index.agency_records", pytest.fail)
            patched.setattr("gateway.audit.bulk_export.agency_records", pytest.fail)
            assert addresses(await gateway.study(await gateway.text("at 915 i st"))) == ["915 I St"]
            exported = await gateway.request("GET", "/audit/export?words=915", SUPERVISOR)
            assert "at 915 i st" in await exported.text()
        queue = await runtime.worker_process.run(
            queue_json, "police", runtime.profile.version, runtime.clock()
        )
        assert json.loads(queue) == await gateway.get("/queue")

        os.kill(pid, signal.SIGSTOP)
        studying = asyncio.create_task(
            gateway.study(await gateway.text("2516 10th ave", sender=OTHER_CALLER))
        )
        await asyncio.sleep(0.1)
        os.kill(pid, signal.SIGKILL)
        assert addresses(await studying) == ["2516 10th Ave"]
        pid = await ready(runtime.worker_process, other_than=pid)

    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
