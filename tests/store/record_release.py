"""Writes the files that `test_releases` opens, once for each release."""

import asyncio
import gzip
import json
import shutil
import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import respx

from gateway.audit import retention
from gateway.directive.inputs import CallerText
from gateway.spool import SpoolEntry
from tests.support.carriers import TWILIO
from tests.support.gateway import running_gateway
from tests.support.peers import PEER, as_peer
from tests.support.people import FIRE, LINE, SUPERVISOR
from tests.support.sample_map import load_town

_PEER_URL = "https://peer.example"
_QUEUED = "Where are you?"


async def _work_a_shift(gateway):
    """Returns the session that it purges."""
    await load_town(gateway)
    purged = await gateway.finish(await gateway.documented(sender="+19165550130"))

    spanish = await gateway.answered("ayuda, tiene un cuchillo 🔪 en 915 I St apt 3", attachments=1)
    await gateway.study(spanish)
    await gateway.do(spanish, "set_location", text="915 I St", read_back=True)
    await gateway.do(spanish, "send", text="r u ok", reason="The caller writes this way")
    await gateway.do(spanish, "confirm_location", text="915 I St")
    await gateway.do(spanish, "open_incident", type_code="211P")
    await gateway.do(spanish, "note", text="The caller is upstairs")
    await gateway.deliver()
    await gateway.do(await gateway.finish(spanish), "hold", SUPERVISOR, on=True, notes="Case 12")

    medical = await gateway.answered("my dad fell idk what to do", sender="+19165550131", via=TWILIO)
    await gateway.do(await gateway.do(medical, "transfer", agency="fire"), "accept", FIRE)
    await gateway.do(await gateway.answered("crash", sender="+19165550132"), "transfer", agency=PEER)
    await gateway.answered("im hiding dont call", sender="+19165550133", attachments=1)
    await gateway.study(await gateway.text("救命", sender="+19165550134"))
    await gateway.wait(1)

    await gateway.runtime.search_indexer.catch_up()
    now = gateway.runtime.clock()
    assert await gateway.runtime.database.write(lambda uow: retention.purge(uow, [purged["id"]], now))
    await gateway.do(await gateway.answered("help", sender="+19165550135"), "send", text=_QUEUED)
    return purged


async def _record(folder):
    with respx.mock(assert_all_called=False) as outside:
        outside.post(url__startswith=_PEER_URL).respond(200, json={})
        async with running_gateway(folder, outside, peers={PEER: as_peer(_PEER_URL)}) as gateway:
            purged = await _work_a_shift(gateway)
            await gateway.runtime.search_indexer.catch_up()
            spooled = CallerText(
                carrier_id="spooled", caller="+19165550133", line=LINE, text="he is in the hall"
            )
            await gateway.runtime.spool.keep(
                SpoolEntry(at=gateway.runtime.clock(), carrier="tcc", text=spooled)
            )
            sessions = {}
            for listed in (await gateway.get("/audit/sessions", SUPERVISOR))["sessions"]:
                session = await gateway.get(f"/sessions/{listed['id']}/transcript", SUPERVISOR)
                sessions[listed["id"]] = [session["state"], *(each["text"] for each in session["messages"])]
    return {"purged": purged["id"], "queued": _QUEUED, "sessions": sessions}


def main():
    stem = Path(__file__).parent / "releases" / version("text911-gateway")
    with TemporaryDirectory() as folder:
        as_it_reads = asyncio.run(_record(Path(folder)))
        shutil.copy(next(Path(folder, "spool").glob("*.jsonl")), f"{stem}.spool.jsonl")
        with closing(sqlite3.connect(Path(folder, "text911.db"))) as database:
            database.execute("VACUUM INTO ?", [f"{folder}/compact.db"])
        with Path(f"{stem}.sqlite.gz").open("xb") as file:
            file.write(gzip.compress(Path(folder, "compact.db").read_bytes()))
    Path(f"{stem}.json").write_text(json.dumps(as_it_reads, ensure_ascii=False, indent=2) + "\n", "utf-8")


if __name__ == "__main__":
    main()
