"""The agency's map, indexed for search. With an empty map, addresses are still found but match `none`."""

from collections import defaultdict
from functools import cache, cached_property

from gateway.location.fuzzy_names import NameIndex
from gateway.location.highway_index import HighwayIndex
from gateway.location.jurisdictions import Jurisdictions
from gateway.location.landmarks import Landmarks
from gateway.location.layers import Layers
from gateway.location.place import Point
from gateway.location.street import Fix, Street, StreetName, distinct_fixes


class MapIndex:
    """Not thread-safe, because Shapely's prepared geometries cannot be shared between threads."""

    def __init__(self, layers: Layers) -> None:
        self.jurisdictions = Jurisdictions(layers.get("boundaries", ()))
        self.landmarks = Landmarks(layers.get("landmarks", ()))
        self.streets: dict[StreetName, Street] = {}
        self.street_names: NameIndex[Street] = NameIndex()
        self.highways = HighwayIndex()
        self._crossings: defaultdict[frozenset[Street], list[Fix]] = defaultdict(list)

        street = cache(self._street)
        for centerline in layers.get("streets", ()):
            street(centerline.street).add_centerline(centerline)
        for address in layers.get("addresses", ()):
            street(address.street).add_point(address)
        for each in layers.get("intersections", ()):
            pair = frozenset((street(each.street_a), street(each.street_b)))
            self._crossings[pair].append(Fix("exact", Point(each.lat, each.lon)))
        self.highways.add_markers(layers.get("exits", ()), layers.get("mileposts", ()))

    @cached_property
    def center(self) -> Point | None:
        fixes = (street.center_fix() for street in self.streets.values())
        return self.jurisdictions.center or next((fix.point for fix in fixes if fix), None)

    def crossings(self, one: Street, other: Street) -> list[Fix]:
        if one is other:
            return []
        return distinct_fixes(self._crossings.get(frozenset((one, other)), ()), 100) or one.meets(other)

    def _street(self, spelled: str) -> Street:
        name = StreetName.parse(spelled)
        if name not in self.streets:
            street = self.streets[name] = Street(name)
            self.street_names.add("".join(name.core), street)
            if len(name.core) == 3 and name.suffix and all(len(word) > 3 for word in name.core):
                self.street_names.add("".join(word[0] for word in name.core), street)  # MLK
            self.highways.add_street(spelled, street)
        return self.streets[name]
