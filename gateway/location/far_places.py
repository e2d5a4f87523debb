"""Notices that an address is followed by a distant city or state, so that it is not placed on the local map.

Almost every town has a Main St. The figures are rough, because they only have to tell near from far.
"""

import re

from gateway.location.place import Point
from gateway.util.word_frequency import fold

_NEAR_CITY_M = 60_000
_STATE_MARGIN_DEGREES = 0.3

# The postal code, the name, and the south, north, west and east edges.
_STATE_TABLE = """
    al alabama 30.2 35 -88.5 -84.9; ak alaska 51 71.5 -180 -130; az arizona 31.3 37 -114.8 -109;
    ar arkansas 33 36.5 -94.6 -89.6; ca california 32.5 42 -124.5 -114.1; co colorado 37 41 -109.1 -102;
    ct connecticut 41 42.1 -73.7 -71.8; de delaware 38.4 39.8 -75.8 -75; fl florida 24.5 31 -87.6 -80;
    ga georgia 30.4 35 -85.6 -80.8; hi hawaii 18.9 22.3 -160.3 -154.8; id idaho 42 49 -117.2 -111;
    il illinois 37 42.5 -91.5 -87; in indiana 37.8 41.8 -88.1 -84.8; ia iowa 40.4 43.5 -96.6 -90.1;
    ks kansas 37 40 -102.1 -94.6; ky kentucky 36.5 39.1 -89.6 -82; la louisiana 28.9 33 -94 -88.8;
    me maine 43 47.5 -71.1 -66.9; md maryland 37.9 39.7 -79.5 -75; ma massachusetts 41.2 42.9 -73.5 -69.9;
    mi michigan 41.7 48.3 -90.4 -82.4; mn minnesota 43.5 49.4 -97.2 -89.5;
    ms mississippi 30.2 35 -91.7 -88.1; mo missouri 36 40.6 -95.8 -89.1; mt montana 44.4 49 -116.1 -104;
    ne nebraska 40 43 -104.1 -95.3; nv nevada 35 42 -120 -114; nh new hampshire 42.7 45.3 -72.6 -70.7;
    nj new jersey 38.9 41.4 -75.6 -73.9; nm new mexico 31.3 37 -109.1 -103; ny new york 40.5 45 -79.8 -71.9;
    nc north carolina 33.8 36.6 -84.3 -75.5; nd north dakota 45.9 49 -104.1 -96.6;
    oh ohio 38.4 42 -84.8 -80.5; ok oklahoma 33.6 37 -103 -94.4; or oregon 42 46.3 -124.6 -116.5;
    pa pennsylvania 39.7 42.3 -80.5 -74.7; ri rhode island 41.1 42 -71.9 -71.1;
    sc south carolina 32 35.2 -83.4 -78.5; sd south dakota 42.5 45.9 -104.1 -96.4;
    tn tennessee 35 36.7 -90.3 -81.6; tx texas 25.8 36.5 -106.6 -93.5; ut utah 37 42 -114.1 -109;
    vt vermont 42.7 45 -73.4 -71.5; va virginia 36.5 39.5 -83.7 -75.2; wa washington 45.5 49 -124.8 -116.9;
    wv west virginia 37.2 40.6 -82.6 -77.7; wi wisconsin 42.5 47.1 -92.9 -86.8; wy wyoming 41 45 -111.1 -104
"""
# Large cities whose names are unlikely to be a neighborhood or a person.
_CITY_TABLE = """
    albuquerque 35.1 -106.6; anaheim 33.8 -117.9; anchorage 61.2 -149.9; atlanta 33.7 -84.4;
    austin 30.3 -97.7; bakersfield 35.4 -119; baltimore 39.3 -76.6; boise 43.6 -116.2; boston 42.4 -71.1;
    chicago 41.9 -87.6; chico 39.7 -121.8; cincinnati 39.1 -84.5; cleveland 41.5 -81.7;
    corpus christi 27.8 -97.4; dallas 32.8 -96.8; denver 39.7 -105; detroit 42.3 -83; el paso 31.8 -106.5;
    fort worth 32.8 -97.3; fresno 36.7 -119.8; honolulu 21.3 -157.9; houston 29.8 -95.4;
    indianapolis 39.8 -86.2; jacksonville 30.3 -81.7; kansas city 39.1 -94.6; laredo 27.5 -99.5;
    las vegas 36.2 -115.1; vegas 36.2 -115.1; los angeles 34.1 -118.2; louisville 38.3 -85.8;
    lubbock 33.6 -101.9; memphis 35.1 -90; miami 25.8 -80.2; milwaukee 43 -87.9; minneapolis 45 -93.3;
    modesto 37.6 -121; nashville 36.2 -86.8; new orleans 30 -90.1; oakland 37.8 -122.3;
    oklahoma city 35.5 -97.5; omaha 41.3 -95.9; orlando 28.5 -81.4; philadelphia 40 -75.2;
    phoenix 33.4 -112.1; pittsburgh 40.4 -80; portland 45.5 -122.7; raleigh 35.8 -78.6; redding 40.6 -122.4;
    reno 39.5 -119.8; sacramento 38.6 -121.5; salt lake city 40.8 -111.9; san antonio 29.4 -98.5;
    san diego 32.7 -117.2; san francisco 37.8 -122.4; san jose 37.3 -121.9; seattle 47.6 -122.3;
    spokane 47.7 -117.4; st louis 38.6 -90.2; stockton 38 -121.3; tampa 28 -82.5; tucson 32.2 -111;
    tulsa 36.2 -96; wichita 37.7 -97.3
"""
_EDGES = {
    spelling: [float(edge) for edge in row[-4:]]
    for row in map(str.split, _STATE_TABLE.split(";"))
    for spelling in (row[0], " ".join(row[1:-4]))
}
_CITIES = {
    " ".join(name): Point(float(lat), float(lon))
    for *name, lat, lon in map(str.split, _CITY_TABLE.split(";"))
}

# These codes are everyday words, so they count only in capitals after a comma.
_WORD_CODES = re.compile("a[lr]|c[ot]|de|fl|ga|hi|i[dln]|la|m[adeiost]|n[dem]|o[hkr]|pa|va")
_LEAD = r"[ ,]+(?:(?:apt|unit|suite|#) ?\w+[ ,]+)?(?:(?:in|en) )?"
# "Nevada St" and "Texas Roadhouse" are local, so the name has to end its phrase.
_NEXT_CLAUSE = "please|pls|plz|help|hurry|my|he|she|they|i|im|we|and|now|not|someone|there"
_ENDS = rf"(?= \d{{5}}\b| *(?:[,.!?;\n]|$)| (?:{_NEXT_CLAUSE})\b)"
_TOWN = r"(?:(?!(?:and|at|on|near|by|from|to|of|with|is|plates?)\b)[a-z]+,? ){0,3}?"
_CITY = re.compile(rf"{_LEAD}(?P<city>{'|'.join(_CITIES)})(?:,? (?:{'|'.join(_EDGES)}))?{_ENDS}")
_STATE = re.compile(rf"{_LEAD}(?P<city>{_TOWN})(?P<state>{'|'.join(_EDGES)}){_ENDS}")


def far_place_after(text: str, end: int, point: Point) -> str | None:
    """The city or state named after offset `end`, if `point` is not in or near it."""
    folded = fold(text)
    if (city := _CITY.match(folded, end)) and _CITIES[city["city"]].meters_to(point) > _NEAR_CITY_M:
        in_a_state = _STATE.match(folded, end)
        if not (in_a_state and _is_in(in_a_state["state"], point)) or _is_in(
            in_a_state["state"], _CITIES[city["city"]]
        ):
            return _as_named(text[city.start("city") : city.end()])
    state = _STATE.match(folded, end)
    if state is None or _is_in(state["state"], point):
        return None
    typed = text[state.start("state") - 2 : state.end("state")]
    if _WORD_CODES.fullmatch(state["state"]) and not (
        typed.isupper() and typed.startswith(", ") and state["city"]
    ):
        return None
    return _as_named(text[state.start("city") : state.end()])


def _is_in(state: str, point: Point) -> bool:
    south, north, west, east = _EDGES[state]
    margin = _STATE_MARGIN_DEGREES
    return south - margin < point.lat < north + margin and west - margin < point.lon < east + margin


def _as_named(typed: str) -> str:
    return " ".join(
        word.upper() if len(word) == 2 and word.lower() in _EDGES else word.capitalize()
        for word in typed.split()
    )
