"""The map as the worker process holds it."""

from sqlalchemy import Connection

from gateway.location.finder import find_places
from gateway.location.map_index import MapIndex
from gateway.location.place import Place
from gateway.store.repositories import map_layers

_loaded: dict[tuple[map_layers.LayerFacts, ...], MapIndex] = {}


def current_map(connection: Connection) -> MapIndex:
    if (layers := tuple(map_layers.inventory(connection))) not in _loaded:
        _loaded.clear()
        _loaded[layers] = MapIndex(map_layers.layers(connection))
    return _loaded[layers]


def places_in(connection: Connection, text: str) -> list[Place]:
    return find_places(text, current_map(connection))
