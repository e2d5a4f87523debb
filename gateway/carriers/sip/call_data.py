"""Reads what an emergency call says of itself: the caller, the location, the i3 ids and the subscriber."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from hashlib import sha256
from itertools import islice
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from gateway.carriers.protocol import is_full_number
from gateway.directive.link import CallData, CallDetail
from gateway.location.pidflo import read_pidf
from gateway.sip.addresses import NameAddress, Uri
from gateway.sip.headers import Headers
from gateway.sip.messages import Request
from gateway.sip.mime import Part, leaves
from gateway.util import phones

PIDF = "application/pidf+xml"
TEST_CALL = CallDetail(label="Test call", value="The provider marked this call as a test")

_TRACKING_ID = re.compile(r"urn:[!-~]{1,200}", re.IGNORECASE)
_DIALED = re.compile(r"\+?[0-9 ().-]*[0-9]")
_MAX_XML_COST = 150_000_000  # for one message. 20 kB of real XML costs about a fifth of this
_REFERENCE = "EmergencyCallDataReference"
_MAX_DETAILS = 24
_MAX_DETAIL_CHARS = 300
# RFC 7852's blocks. For each, the label of each element that a dispatcher can use.
_LABELS = {
    "SubscriberInfo": {"fn": "Subscriber", "adr": "Subscriber's address (may not be where they are)"},
    "ProviderInfo": {
        "DataProviderString": "Provider",
        "ProviderID": "Provider ID",
        "ContactURI": "Provider's contact",
    },
    "ServiceInfo": {
        "ServiceType": "Service",
        "ServiceEnvironment": "Environment",
        "ServiceMobility": "Mobility",
    },
    "DeviceInfo": {
        "DeviceClassification": "Device",
        "DeviceMfgr": "Device maker",
        "DeviceModelNr": "Device model",
    },
    "Comment": {"Comment": "Comment"},
}


def digest(*parts: str | bytes) -> str:
    """A short, storable id for something that a provider named."""
    return sha256(
        b"\0".join(each if isinstance(each, bytes) else each.encode() for each in parts)
    ).hexdigest()[:24]


def parts_of(request: Request) -> list[Part]:
    return named_first(leaves(Part(request.headers, request.body)), request.headers) if request.body else []


def named_first(parts: Iterable[Part], headers: Headers) -> list[Part]:
    """Sorts the parts as Geolocation lists them, because a proxy adds its own location last (RFC 6442)."""
    uris = (NameAddress.parse(each).uri for each in headers.values("geolocation"))
    named = [unquote(uri[4:]) for uri in uris if uri.lower().startswith("cid:")]

    def rank(part: Part) -> int:
        content_id = part.headers.get("content-id").strip("<>")
        return named.index(content_id) if content_id in named else len(named)

    return sorted(parts, key=rank)


def caller_of(request: Request) -> str:
    """Strangers may share anything but a phone number, so such a caller gets an address for each call."""
    for uri in (*_uris(request, "p-asserted-identity"), NameAddress.parse(request.headers.get("from")).uri):
        number = phones.normalize(Uri.parse(uri).user[:40])
        if is_full_number(number) or (_DIALED.fullmatch(number) and phones.is_uninitialized(number)):
            return number
    return f"anonymous-{digest(request.call_id, request.tag('from'))[:12]}"


def read_call(request: Request, dialog: str, now: datetime) -> CallData:
    is_test = request.uri.lower().startswith("urn:service:test.")
    return CallData(
        dialog=dialog,
        started_at=now,
        call_id=_tracking_id(request, "callid"),
        incident_id=_tracking_id(request, "incidentid"),
        details=(TEST_CALL,) * is_test,
    )


def with_parts(call: CallData, parts: Iterable[Part]) -> CallData:
    """Adds the location and additional data in the parts, whether or not a header names them."""
    located = False
    for part, xml in _affordable_xml(parts):
        if part.media_type == PIDF and not located:
            try:
                call, located = call.replace(location=read_pidf(xml)), True
            except ValueError:
                call = with_detail(call, "Location", "The provider sent a location that could not be read")
        for label, value in islice(dict.fromkeys(_additional_data(xml)), _MAX_DETAILS):
            call = with_detail(call, label, value)
    return call


def with_detail(call: CallData, label: str, value: str) -> CallData:
    printable = "".join(
        each for each in " ".join(value[: 2 * _MAX_DETAIL_CHARS].split()) if each.isprintable()
    )
    detail = CallDetail(label=label, value=printable[:_MAX_DETAIL_CHARS])
    is_new = detail.value and detail not in call.details and len(call.details) < _MAX_DETAILS
    return call.replace(details=(*call.details, detail)) if is_new else call


def is_call_data(part: Part) -> bool:
    """Whether the part describes the call. A sensor's alert is named alike, but is the message itself."""
    kind = part.media_type
    return kind == PIDF or (kind.startswith("application/emergencycalldata.") and ".cap+" not in kind)


def location_references(request: Request) -> list[str]:
    return [uri for uri in _uris(request, "geolocation") if not uri.lower().startswith("cid:")]


def data_references(request: Request) -> list[str]:
    return [
        uri
        for uri, purpose in _call_info(request)
        if purpose.startswith("emergencycalldata.") and not uri.lower().startswith("cid:")
    ]


def references_in(parts: Iterable[Part]) -> Iterator[str]:
    """A PIDF-LO may refer to additional data instead of holding it."""
    for _, xml in _affordable_xml(parts):
        if _REFERENCE.encode() in xml:
            yield from (each.get("ref", "") for each in _elements(xml) if _name(each) == _REFERENCE)


def _uris(request: Request, name: str) -> list[str]:
    return [NameAddress.parse(each).uri for each in request.headers.values(name)]


def _call_info(request: Request) -> Iterator[tuple[str, str]]:
    for each in map(NameAddress.parse, request.headers.values("call-info")):
        yield each.uri, each.parameters.get("purpose", "").lower()


def _tracking_id(request: Request, kind: str) -> str | None:
    found = (uri for uri, purpose in _call_info(request) if purpose in (f"emergency-{kind}", f"nena-{kind}"))
    return next(filter(_TRACKING_ID.fullmatch, found), None)


def _affordable_xml(parts: Iterable[Part]) -> Iterator[tuple[Part, bytes]]:
    """Each XML part with its body, or with nothing if that would take too long to parse."""
    budget = _MAX_XML_COST
    for part in parts:
        if part.media_type.endswith("xml"):
            cost = _xml_cost(part.body)
            xml, budget = (part.body, budget - cost) if cost <= budget else (b"", budget)
            yield part, xml


def _elements(xml: bytes) -> Iterable[Element]:
    try:
        root: Element = fromstring(xml.strip(), forbid_dtd=True)
    except (ParseError, DefusedXmlException, LookupError, ValueError):
        return ()
    return root.iter()


def _xml_cost(xml: bytes) -> int:
    """The parser copies a namespace for each tag and attribute, and one may be as long as the document."""
    return (xml.count(b"<") + xml.count(b"=")) * max(len(xml), 32_000)


def _additional_data(xml: bytes) -> Iterator[tuple[str, str]]:
    """A block may be a document of its own, or may sit inside a PIDF-LO."""
    blocks = (each for each in _elements(xml) if _name(each).startswith("EmergencyCallData."))
    for block in islice(blocks, _MAX_DETAILS):
        labels = _LABELS.get(_name(block).partition(".")[2], {})
        if block.get("privacyRequested", "").strip() in ("true", "1"):
            yield "Privacy", "The subscriber asked that their details be kept private"
        found = (each for each in block.iter() if _name(each) in labels)
        for element in islice(found, _MAX_DETAILS):
            yield labels[_name(element)], _text(element)


def _text(element: Element) -> str:
    values = (each for each in element[:_MAX_DETAILS] if _name(each) != "parameters")
    texts = ((each.text or "").strip()[: 2 * _MAX_DETAIL_CHARS] for each in (element, *values))
    return ", ".join(filter(None, texts))


def _name(element: Element) -> str:
    return element.tag[element.tag.rfind("}") + 1 :]
