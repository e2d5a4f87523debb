"""Keeps the imported map layers in memory, and reloads them when they change."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from gateway.directive import commands as c
from gateway.location.finder import find_places, pinpoint
from gateway.location.map_index import MapIndex
from gateway.location.place import Point
from gateway.store.database import Database
from gateway.store.repositories import map_layers

T = TypeVar("T")


class MapCache:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.map_index = MapIndex({})
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="map")
        self.layers: list[map_layers.LayerFacts] | None = None  # until the first load

    async def refresh(self) -> None:
        """The old map still answers queries while the new one loads."""
        layers = await self._database.read(map_layers.inventory)
        if layers != self.layers:
            self.map_index = await asyncio.to_thread(MapIndex, await self._database.read(map_layers.layers))
            self.layers = layers

    async def query(self, question: Callable[[MapIndex], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, question, self.map_index)

    async def complete_place(self, place: c.Place) -> c.Place:
        """Adds the coordinates and jurisdiction, where the map is sure and the dispatcher gave none."""

        def facts(map_index: MapIndex) -> dict[str, object]:
            if place.lat is None or place.lon is None:
                return pinpoint(find_places(place.text, map_index))
            return map_index.jurisdictions.of(Point(place.lat, place.lon), place.radius_m or 0)._asdict()

        known = await self.query(facts)
        return place.model_validate(known | place.model_dump(exclude_none=True))

    def close(self) -> None:
        self._thread.shutdown()
