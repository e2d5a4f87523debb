"""Writes a location as PIDF-LO (RFC 5491, with the civic address of RFC 5139)."""

import re

from gateway.cad.eido.civic_areas import civic_areas
from gateway.cad.eido.escaping import escaped
from gateway.location.place import Located
from gateway.location.vocabulary import SUFFIXES

_NAMESPACES = (
    'xmlns="urn:ietf:params:xml:ns:pidf" xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" '
    'xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10" '
    'xmlns:ca="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr" '
    'xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"'
)
_WGS84 = 'srsName="urn:ogc:def:crs:EPSG::4326"'
_METERS = 'uom="urn:ogc:def:uom:EPSG::9001"'
_CIVIC_ORDER = (
    *("country", "A1", "A2", "A3", "PRD", "RD", "STS", "POD", "HNO", "HNS"),
    *("LMK", "LOC", "FLR", "PC", "BLD", "UNIT", "ROOM"),
)
_DIRECTION = "(?:[NSEW]|[NS][EW]|North|South|East|West)"
# Requiring capitals rejects "2 blocks from Main St". A wrong house number is worse than none.
_ADDRESS = re.compile(
    rf"(?P<HNO>\d+(?:-\d+)?)(?: ?(?P<HNS>(?<! )[A-Z]|(?<= )\d/\d))? "
    rf"(?:(?P<PRD>{_DIRECTION})\.? )?"
    rf"(?:(?P<RD>[A-Z\d][\w'-]*(?: [A-Z\d][\w'-]*){{0,4}}?) (?P<STS>(?i:{'|'.join(SUFFIXES)}))\.?"
    r"|(?P<route>(?:[A-Z]\w* ){0,2}(?:Hwy|Highway|Rte|Route|Rd|Road) \d+|(?:I|US)-\d+))"
    rf"(?: (?P<POD>{_DIRECTION}))?"
)
_DETAILS = {"Apt": "UNIT", "Unit": "UNIT", "Suite": "UNIT", "Bldg": "BLD", "Floor": "FLR", "Room": "ROOM"}


def write_pidf(
    place: Located,
    words: str | None,
    domain: str,
    *,
    manual: bool,
    area: str | None = None,
    state: str | None = None,
    county: str | None = None,
) -> str:
    civic = _civic(words, civic_areas(words, place.point, area, state, county)) if words else ""
    method = "<gp:method>Manual</gp:method>" if manual else ""
    return (
        f'<presence {_NAMESPACES} entity="pres:caller@{domain}"><dm:device id="phone"><gp:geopriv>'
        f"<gp:location-info>{_shape(place)}{civic}</gp:location-info>"
        f"<gp:usage-rules/>{method}</gp:geopriv></dm:device></presence>"
    )


def _shape(place: Located) -> str:
    if place.point is None:
        return ""
    position = f"<gml:pos>{place.lat} {place.lon}</gml:pos>"
    if not place.radius_m:
        return f"<gml:Point {_WGS84}>{position}</gml:Point>"
    return f"<gs:Circle {_WGS84}>{position}<gs:radius {_METERS}>{place.radius_m}</gs:radius></gs:Circle>"


def _civic(words: str, areas: dict[str, str]) -> str:
    """LOC always holds the full text, so nothing is lost when the address cannot be parsed."""
    fields = {"country": "US", "LOC": words, **areas}
    street, *details = (part.strip() for part in words.split(","))
    if address := _ADDRESS.fullmatch(street):
        fields |= {name: part for name, part in address.groupdict().items() if part}
        fields.setdefault("RD", address["route"])
        for label, _, name in (detail.partition(" ") for detail in details):
            if label in _DETAILS and name:
                fields.setdefault(_DETAILS[label], name)
    else:
        fields["LMK"] = words
    elements = (f"<ca:{name}>{escaped(fields[name])}</ca:{name}>" for name in _CIVIC_ORDER if name in fields)
    return f"<ca:civicAddress>{''.join(elements)}</ca:civicAddress>"
