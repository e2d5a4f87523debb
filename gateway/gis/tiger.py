"""Builds a map of any US county from the Census Bureau's TIGER/Line files."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import shapely

from gateway.errors import SetupError, SetupWarning
from gateway.gis.file_formats import read_rows
from gateway.gis.layer_import import LayerImport, is_road
from gateway.gis.rows import Row
from gateway.util.columns import Columns
from gateway.util.word_frequency import fold

CENSUS = "https://www2.census.gov/geo/tiger"
YEAR = 2024

_STATES = dict(
    re.findall(
        r"([A-Z]{2})(\d\d)",
        "AL01 AK02 AZ04 AR05 CA06 CO08 CT09 DE10 DC11 FL12 GA13 HI15 ID16 IL17 IN18 IA19 KS20 KY21 LA22 "
        "ME23 MD24 MA25 MI26 MN27 MS28 MO29 MT30 NE31 NV32 NH33 NJ34 NM35 NY36 NC37 ND38 OH39 OK40 OR41 "
        "PA42 RI44 SC45 SD46 TN47 TX48 UT49 VT50 VA51 WA53 WV54 WI55 WY56 AS60 GU66 MP69 PR72 VI78",
    )
)
_TOUCHING_DEGREES = 0.001
_BOUNDARY: Columns = {"name": ("NAME",)}
_STREET: Columns = {
    "street": ("FULLNAME",),
    "from_left": ("LFROMHN",),
    "to_left": ("LTOHN",),
    "from_right": ("RFROMHN",),
    "to_right": ("RTOHN",),
}


@dataclass(frozen=True, slots=True)
class Tiger:
    download: Callable[[str], Path]
    url: str = CENSUS
    year: int = YEAR

    def import_counties(self, asked: Sequence[str]) -> list[LayerImport]:
        """The counties' streets, and boundaries in and next to them so that neighbors can be named."""
        for name in asked:
            _state_of(name)  # reject a bad name before the long download
        all_counties = list(self._rows("COUNTY", "us"))
        counties = [_find(county, all_counties) for county in asked]
        area = shapely.union_all([county.geometry() for county in counties])
        around = list(_touching(all_counties, area))

        boundaries, streets = LayerImport("boundaries"), LayerImport("streets")
        boundaries.gather(around, "the Census's counties", _BOUNDARY)
        region = shapely.union_all([county.geometry() for county in around])
        for state in sorted({county.census("STATEFP") for county in around}):
            if places := [each for each in _touching(self._rows("PLACE", state), region) if _is_a_city(each)]:
                boundaries.gather(places, "the Census's places", _BOUNDARY)
        for county in counties:
            streets.gather(self._roads(_code(county)), "the Census's roads", _STREET)
        return [boundaries, streets]

    def _roads(self, county: str) -> Iterator[Row]:
        """The roads with address ranges, and then those without, such as freeways."""
        seen = set()
        for row in self._rows("ADDRFEAT", county):
            seen.add((row.census("TLID"), row.census("FULLNAME")))
            yield row
        for kind in ("EDGES", "ROADS"):
            try:
                rows = self._rows(kind, county)
            except SetupError:
                continue
            named = (row for row in rows if is_road(row) and row.census("FULLNAME"))
            yield from (
                row for row in named if (row.census("TLID") or None, row.census("FULLNAME")) not in seen
            )
            return
        message = f"county {county}'s freeways and other roads with no addresses could not be downloaded"
        warnings.warn(message, SetupWarning, stacklevel=1)

    def _rows(self, kind: str, area: str) -> Iterator[Row]:
        name = f"tl_{self.year}_{area}_{kind.lower()}.zip"
        return read_rows(self.download(f"{self.url.rstrip('/')}/TIGER{self.year}/{kind}/{name}"))


def _state_of(county: str) -> str:
    state = (
        county[:2]
        if re.fullmatch(r"\d{5}", county)
        else _STATES.get(county.rpartition(",")[2].strip().upper())
    )
    if state not in _STATES.values():
        raise SetupError(
            f"{county!r} is neither a five-digit county code nor a name and state, as in 'Yolo, CA'"
        )
    return str(state)


def _find(county: str, all_counties: Iterable[Row]) -> Row:
    name = fold(county.rpartition(",")[0].strip())
    found = [
        row
        for row in all_counties
        if row.census("STATEFP") == _state_of(county)
        and (county == _code(row) or name in (fold(row.census("NAME")), fold(row.census("NAMELSAD"))))
    ]
    if len(found) != 1:
        choices = " or ".join(f"{_code(row)} ({row.census('NAMELSAD')})" for row in found)
        raise SetupError(
            f"{county!r} could be {choices}" if found else f"the Census has no county {county!r}"
        )
    return found[0]


def _code(county: Row) -> str:
    return county.census("STATEFP") + county.census("COUNTYFP")


def _is_a_city(place: Row) -> bool:
    return not place.census("CLASSFP").startswith(("U", "M"))


def _touching(rows: Iterable[Row], area: shapely.Geometry) -> Iterator[Row]:
    shapely.prepare(area)
    return (row for row in rows if shapely.dwithin(area, row.geometry(), _TOUCHING_DEGREES))
