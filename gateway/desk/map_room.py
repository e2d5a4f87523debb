"""The map in memory, kept as the database has it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from gateway.directive import commands as c
from gateway.location.atlas import Atlas
from gateway.location.finder import find_places, pinpoint
from gateway.location.place import Point
from gateway.store import maps
from gateway.store.database import Database

T = TypeVar("T")


class MapRoom:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.atlas = Atlas({})
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="map")
        self.layers: list[maps.LayerFacts] | None = None  # until the first load

    async def refresh(self) -> None:
        """The old map goes on answering while a new one loads."""
        layers = await self._database.read(maps.inventory)
        if layers != self.layers:
            self.atlas = await asyncio.to_thread(Atlas, await self._database.read(maps.layers))
            self.layers = layers

    async def consult(self, question: Callable[[Atlas], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, question, self.atlas)

    async def survey(self, place: c.Place) -> c.Place:
        """Fills in what the map is sure of and the dispatcher has not said."""

        def facts(atlas: Atlas) -> dict[str, object]:
            if place.lat is None or place.lon is None:
                return pinpoint(find_places(place.text, atlas))
            return atlas.jurisdictions.of(Point(place.lat, place.lon), place.radius_m or 0)._asdict()

        known = await self.consult(facts)
        return place.but(**{name: value for name, value in known.items() if getattr(place, name) is None})

    def close(self) -> None:
        self._thread.shutdown()
