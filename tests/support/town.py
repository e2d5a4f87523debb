"""A map to test on: the training map, with a few real-looking points on top."""

from functools import cache

from gateway.demo import training_map
from gateway.location.atlas import Atlas
from gateway.location.finder import find_places
from gateway.location.layers import AddressPoint, Intersection
from gateway.store import maps
from tests.support.call import START

spot = training_map.spot


def layers():
    return training_map.layers() | {
        "addresses": [
            AddressPoint("I ST", 915, *spot(9.2, 9)),
            AddressPoint("NORTHGATE BLVD", 2000, *spot(20, -1)),
            AddressPoint("NORTHGATE BLVD", 2200, *spot(20, -3)),
            AddressPoint("W EL CAMINO AVE", 500, *spot(15, -4)),
            AddressPoint("EL CAMINO AVE", 3000, *spot(60, -4)),
        ],
        "intersections": [Intersection("NORTHGATE BLVD", "W EL CAMINO AVE", *spot(20, -4))],
    }


@cache
def atlas():
    return Atlas(layers())


def find(text):
    return find_places(text, atlas())


async def load_town(gateway):
    packed = [maps.packed(*layer, "test", START) for layer in layers().items()]
    await gateway.centre.database.write(lambda ledger: maps.replace(ledger.sql, packed))
    await gateway.centre.map_room.refresh()
