"""What the simulated Text Control Center sends with each INVITE."""

from gateway.demo.phones import TOWER_RADIUS_M, Phone
from gateway.sip.dialog import new_tag
from gateway.sip.headers import Field

_OFFER = """v=0
o=tcc 1 1 IN IP4 127.0.0.1
s=-
c=IN IP4 127.0.0.1
t=0 0
m=message 9 TCP/MSRP *
a=accept-types:text/plain message/cpim
a=path:{path}
a=setup:active
"""
_LOCATION = """<presence xmlns="urn:ietf:params:xml:ns:pidf" entity="pres:caller@tcc.example">
<tuple id="t"><status>
<geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10"><location-info>
<Circle xmlns="http://www.opengis.net/pidflo/1.0"><pos xmlns="http://www.opengis.net/gml">{lat} {lon}</pos>
<radius>{radius}</radius></Circle></location-info></geopriv></status></tuple></presence>"""
_PROVIDER = """<EmergencyCallData.ProviderInfo xmlns="urn:ietf:params:xml:ns:EmergencyCallData:ProviderInfo">
<DataProviderString>Simulated Wireless</DataProviderString><ContactURI>tel:+19165550111</ContactURI>
</EmergencyCallData.ProviderInfo>"""


def invite_content(phone: Phone, path: str) -> tuple[list[Field], bytes]:
    parts = {
        "application/sdp": _OFFER.format(path=path),
        "application/EmergencyCallData.ProviderInfo+xml": _PROVIDER,
    }
    if phone.where:
        sector = phone.where.moved(north_m=TOWER_RADIUS_M / 3, east_m=TOWER_RADIUS_M / 2)
        parts["application/pidf+xml"] = _LOCATION.format(
            lat=sector.lat, lon=sector.lon, radius=TOWER_RADIUS_M
        )
    body = (
        "".join(f"--part\nContent-Type: {kind}\n\n{content}\n" for kind, content in parts.items())
        + "--part--\n"
    )
    fields = [
        *(
            (
                "Call-Info",
                f"<urn:emergency:uid:{kind.lower()}:{new_tag()}:tcc.example>;purpose=emergency-{kind}",
            )
            for kind in ("CallId", "IncidentId")
        ),
        ("Content-Type", "multipart/mixed;boundary=part"),
    ]
    return fields, body.replace("\n", "\r\n").encode()
