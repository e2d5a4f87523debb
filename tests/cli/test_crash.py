from concurrent.futures import ThreadPoolExecutor

import httpx

from tests.support.gateway import texts
from tests.support.process import eventually
from tests.support.stand_ins import Cad, Feed

CALLERS = [f"+191655501{number}" for number in range(30, 38)]
MOST_TEXTS_EACH = 2000


def test_after_kill_9_every_acknowledged_text_is_there_and_what_was_queued_goes_out(installation, database):
    with Feed() as feed, Cad() as cad:
        feed.down = cad.down = True
        installation.configure(cad.settings, database=database, send_url=feed.url).start("serve").text()
        session = installation.do(installation.latest(), "accept")
        # Only the first is ever on its way, so the kill may leave that one in doubt, but no other.
        for text in ("One", "Two", "Three"):
            installation.do(session, "send", text=text)
        installation.do(session, "open_incident", type_code="211P")

        acknowledged = {caller: [] for caller in CALLERS}

        def keep_texting(caller):
            for number in range(MOST_TEXTS_EACH):
                installation.text(str(number), sender=caller)
                acknowledged[caller].append(str(number))

        with ThreadPoolExecutor(len(CALLERS)) as pool:
            senders = [pool.submit(keep_texting, caller) for caller in CALLERS]
            eventually(lambda: min(map(len, acknowledged.values())) >= 20)
            installation.kill()
        assert all(isinstance(sender.exception(), httpx.TransportError) for sender in senders)

        feed.down = cad.down = False
        installation.start("serve")

        for caller, sent in acknowledged.items():
            assert texts(installation.latest(caller)) in (sent, [*sent, str(len(sent))])
        eventually(lambda: "Three" in feed.texts and installation.latest()["incidents"][0]["number"])
        in_doubt = [each["text"] for each in installation.latest()["messages"] if each["status"] == "unknown"]
        assert in_doubt + feed.texts == ["One", "Two", "Three"]
        assert installation.run("audit", "verify").returncode == 0
