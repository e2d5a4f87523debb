"""Column names used by the NENA GIS model, the Census's TIGER/Line, OpenAddresses, and others.

Names are lowercase with no punctuation. If a file has several names from one group, the first is used.
"""

LATITUDE = ("lat", "latitude", "y", "pointy", "ycoord")
LONGITUDE = ("lon", "long", "lng", "longitude", "x", "pointx", "xcoord")
WKT = ("wkt", "geometry", "thegeom", "geom", "shape")

NUMBER = ("number", "addnumber", "addressnumber", "housenumber", "houseno", "addrhousenumber", "streetnumber")
FULL_ADDRESS = ("address", "fulladdress", "fulladdr")
STREET = ("street", "fullname", "fullstreetname", "fullstnm", "addrstreet")
STREET_NAME = ("stname", "streetname")
STREET_PARTS = (
    ("stpremod",),
    ("stpredir", "streetnamepredirectional", "predir"),
    ("stpretyp", "streetnamepretype"),
    ("stpresep",),
    STREET_NAME,
    ("stpostyp", "streetnameposttype", "streettype", "sttype", "suffix"),
    ("stposdir", "streetnamepostdirectional", "postdir"),
    ("stposmod",),
)
RANGES = (
    (("fromaddrl", "lfromhn", "lfromadd", "leftfrom"), ("toaddrl", "ltohn", "ltoadd", "leftto")),
    (("fromaddrr", "rfromhn", "rfromadd", "rightfrom"), ("toaddrr", "rtohn", "rtoadd", "rightto")),
)
STREET_A = ("streeta", "street1", "street", "onstreet")
STREET_B = ("streetb", "street2", "crossstreet", "atstreet")

NAME = ("name",)
LANDMARK = ("name", "landmkname", "landmarkname", "landmark", "fullname")
BOUNDARY = ("name", "dsplayname", "displayname", "incmuni", "jurisdiction", "city", "county")
CENSUS = ("namelsad", "statefp", "countyfp", "placefp", "classfp")

ALL = {
    *(*LATITUDE, *LONGITUDE, *WKT, *NUMBER, *FULL_ADDRESS, *STREET, *STREET_A, *STREET_B),
    *(*LANDMARK, *BOUNDARY, *CENSUS),
    *(name for part in STREET_PARTS for name in part),
    *(name for side in RANGES for end in side for name in end),
}
