"""Zipped shapefiles, and a stand-in for the Census's server."""

import io
import zipfile

import shapefile

from tests.support.stand_ins import StandIn


def zipped(features, prj=None):
    """`features` pairs a GeoJSON geometry with its attributes."""
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        for name in features[0][1]:
            writer.field(name, "C")
        for geometry, attributes in features:
            writer.shape(geometry)
            writer.record(**attributes)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for suffix, part in parts.items():
            archive.writestr(f"layer.{suffix}", part.getvalue())
        if prj:
            archive.writestr("layer.prj", prj)
    return content.getvalue()


def box(west, south, east, north):
    ring = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return {"type": "Polygon", "coordinates": [ring]}


def _county(code, name, *edges):
    return box(*edges), {"STATEFP": "06", "COUNTYFP": code, "NAME": name, "NAMELSAD": f"{name} County"}


def _place(name, kind, *edges):
    return box(*edges), {"STATEFP": "06", "PLACEFP": "1", "NAME": name, "CLASSFP": kind}


def _block(name, lat):
    line = {"type": "LineString", "coordinates": [(-121.5, lat), (-121.498, lat)]}
    return line, {"FULLNAME": name, "LFROMHN": "901", "LTOHN": "999", "RFROMHN": "900", "RTOHN": "998"}


def _edge(name, kind):
    return {"type": "LineString", "coordinates": [(-121.499, 38.5), (-121.499, 38.6)]}, {
        "FULLNAME": name,
        "MTFCC": kind,
    }


class Census(StandIn):
    def __init__(self):
        super().__init__()
        self.files = {
            "/TIGER2024/COUNTY/tl_2024_us_county.zip": [
                _county("067", "Sacramento", -121.6, 38, -121, 39),
                _county("113", "Yolo", -122, 38, -121.6, 39),
                _county("073", "San Diego", -117, 32, -116, 33),
            ],
            "/TIGER2024/PLACE/tl_2024_06_place.zip": [
                _place("Sacramento", "C1", -121.55, 38.5, -121.4, 38.6),
                _place("Rio Linda", "U1", -121.55, 38.65, -121.4, 38.75),
            ],
            "/TIGER2024/ADDRFEAT/tl_2024_06067_addrfeat.zip": [_block("I St", 38.58), _block("Elm St", 38.7)],
            "/TIGER2024/EDGES/tl_2024_06067_edges.zip": [_edge("I- 5", "S1100"), _edge("Dry Crk", "H3010")],
        }

    def answer(self, path, headers, body):
        return (200, zipped(self.files[path])) if path in self.files else (404, b"")
