"""The faults. Each lasts until it has struck something, and mends what it broke."""

import asyncio
import math
import time
from collections import Counter
from functools import partial
from itertools import cycle, islice, repeat

from faults.stand_ins import MOODS, Conduct

_TIMEOUT_SECONDS = 30
_HOLD = Conduct(takes=False, status=503, hang_seconds=5)


class FaultInjector:
    def __init__(self, cluster, carrier, cad, traffic, seconds, random):
        self.struck = Counter()
        self.missed = []
        self.take_overs = []  # in seconds
        self._cluster = cluster
        self._cad = cad
        self._traffic = traffic
        self._seconds = seconds
        self._random = random
        # A round has one fault of each group. Those within a group would hide each other.
        inner = {"a node is killed": self._kill}
        if len(cluster.nodes) > 1:
            inner["a node is killed in mid-post, and left dead"] = self._kill_in_mid_post
        if cluster.server:
            inner["PostgreSQL is restarted"] = self._restart_database
        inner |= {f"CAD {name}": partial(self._sour, cad, mood) for name, mood in MOODS.items()}
        outer = {f"the carrier {name}": partial(self._sour, carrier, mood) for name, mood in MOODS.items()}
        outer |= {f"webhooks are {each}": partial(self._garble, each) for each in ("repeated", "reordered")}
        self._groups = inner, outer
        self.kinds = inner | outer

    def rounds(self, faults):
        """Deals whole packs, so that no kind comes twice before every kind has come once."""
        while faults:
            dealt = self._random.sample(list(self.kinds), min(faults, len(self.kinds)))
            faults -= len(dealt)
            hands = [iter([name for name in dealt if name in group]) for group in self._groups]
            while names := [name for hand in hands for name in islice(hand, 1)]:
                yield names

    async def strike(self, name):
        if await self.kinds[name]():
            self.struck[name] += 1
        else:
            self.missed.append(name)

    async def _kill(self):
        await self._let_traffic_build()
        self._cluster.kill(self._random.choice(self._cluster.nodes))
        await asyncio.sleep(self._seconds / 2)
        await self._cluster.revive()
        return True

    async def _kill_in_mid_post(self):
        """A take-over runs from the kill until another node sends CAD the post that the dead one held."""
        cad, before = self._cad, len(self._cad.mistreated)
        cad.mood = repeat(_HOLD)
        caught = await _soon(lambda: cad.mistreated[before:])
        cad.mood = None
        if not caught:
            return False
        held, since, killed_at = caught[0], len(cad.posts), time.monotonic()
        self._cluster.kill(self._cluster.nodes[int(held.path.lstrip("/"))])
        again = await _soon(lambda: [post for post in cad.posts[since:] if post.id == held.id])
        self.take_overs.append(again[0].at - killed_at if again else math.inf)
        await self._cluster.revive()
        return True

    async def _restart_database(self):
        await self._let_traffic_build()
        await asyncio.to_thread(self._cluster.server.stop)
        await asyncio.sleep(self._seconds / 2)
        await asyncio.to_thread(self._cluster.server.start)
        return True

    async def _sour(self, stand_in, mood):
        before = len(stand_in.mistreated)
        stand_in.mood = cycle(mood)
        await asyncio.sleep(self._seconds)
        struck = await _soon(lambda: len(stand_in.mistreated) > before)
        stand_in.mood = None
        return struck

    async def _garble(self, quirk):
        traffic, before = self._traffic, self._traffic.quirky.copy()
        traffic.quirks.add(quirk)
        await asyncio.sleep(self._seconds)
        struck = await _soon(lambda: {(quirk, "texts"), (quirk, "statuses")} <= set(traffic.quirky - before))
        traffic.quirks.discard(quirk)
        return struck

    async def _let_traffic_build(self):
        await asyncio.sleep(self._seconds * self._random.uniform(0.1, 0.5))


async def _soon(check):
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while not (result := check()) and time.monotonic() < deadline:  # noqa: ASYNC110 - threads change it
        await asyncio.sleep(0.02)
    return result
