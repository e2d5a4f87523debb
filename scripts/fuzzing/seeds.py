"""Invented messages for the fuzzer to start from."""


def _lines(*lines):
    return "".join(f"{line}\r\n" for line in lines).encode()


def _request(method, *fields, body=b"", counted=True):
    head = _lines(
        f"{method} urn:service:sos SIP/2.0",
        "Via: SIP/2.0/TCP 192.0.2.10:5070;branch=z9hG4bK1;rport, SIP/2.0/UDP [2001:db8::1];branch=z9hG4bK0",
        'From: "Ana \\"A\\"" <sip:+19165550123@tcc.example;user=phone>;tag=a1',
        "t: sip:911@tcc.example",
        "Call-ID: 5f0c@tcc.example",
        f"CSeq: 1\r\n {method}",
        *fields,
        *[f"Content-Length: {len(body)}"] * counted,
    )
    return head + b"\r\n" + body


def _response(status):
    via = "Via: SIP/2.0/UDP 192.0.2.50;branch=z9hG4bKours"
    return _lines(f"SIP/2.0 {status}", via, "To: <sip:c@d>;tag=2", "CSeq: 1 INVITE", "m: <sip:c@e>", "")


def _part(content_type, body, *fields):
    return _lines(f"Content-Type: {content_type}", *fields, "") + body


def _multipart(boundary, *parts):
    return b"".join(b"--%s\r\n%s\r\n" % (boundary, each) for each in parts) + b"--%s--\r\n" % boundary


def _frame(rest_of_line, *fields, content=b"", flag="$"):
    paths = "To-Path: msrp://192.0.2.50:2855/ours;tcp", "From-Path: msrp://[2001:db8::1]:9/theirs;tcp"
    head = _lines(f"MSRP t7Kq {rest_of_line}", *paths, "Message-ID: m1", *fields)
    return head + (content and content + b"\r\n") + _lines(f"-------t7Kq{flag}")


def _chunk(byte_range, body, flag):
    return _frame("SEND", f"Byte-Range: {byte_range}", content=_part("text/plain", body), flag=flag)


_SESSION = _lines("v=0", "o=tcc 1 1 IN IP4 192.0.2.10", "s=-", "c=IN IP4 192.0.2.10", "t=0 0")
_OFFER = _SESSION + _lines(
    "m=message 9 TCP/MSRP *",
    "a=accept-types:text/plain message/cpim",
    "a=path:msrp://192.0.2.10:9/theirs;tcp",
    "a=setup:active",
)
_RICH_OFFER = _SESSION + _lines(
    "a=sendonly",
    "m=audio 4000/2 RTP/AVP 0 8",
    "m=message 2855 TCP/TLS/MSRP *",
    "c=IN IP6 2001:db8::1",
    "a=path:msrps://relay.example/r;tcp msrps://user@[2001:db8::1]:9/theirs;tcp",
    *("a=msrp-cema", "a=hlang-send:es en", "a=hlang-recv:es-MX", "a=accept-types:*"),
    "m=text 4002 RTP/AVP 98",
)
_CIRCLE = (
    b'<presence xmlns="urn:ietf:params:xml:ns:pidf"><geopriv><location-info><Circle><pos>38.58 -121.49</pos>'
    b"<radius>1200</radius></Circle><confidence>90</confidence></location-info><method>Cell</method>"
    b'<provided-by><EmergencyCallDataReference ref="https://adr.tcc.example/2"/></provided-by>'
    b"</geopriv><timestamp>2026-01-01T00:00:00Z</timestamp></presence>"
)
_CIVIC = (
    b'<?xml version="1.0" encoding="UTF-8"?><presence><civicAddress><A3>Sacramento</A3><RD>I</RD>'
    b"<HNO>900</HNO></civicAddress><Polygon><posList>38 -121 39 -121 39 -122 38 -121</posList></Polygon>"
    b"<EmergencyCallData.Comment><Comment>Deaf &#233;</Comment></EmergencyCallData.Comment></presence>"
)
_SUBSCRIBER = (
    b'<EmergencyCallData.SubscriberInfo privacyRequested="true"><fn><text>Ana</text></fn>'
    b"<adr><parameters/><street>900 I St</street></adr></EmergencyCallData.SubscriberInfo>"
)
_CALL_PARTS = _multipart(
    b"b1",
    _part("application/sdp", _OFFER),
    _part("application/pidf+xml", _CIRCLE, "Content-ID: <loc@tcc.example>"),
    _part("application/EmergencyCallData.SubscriberInfo+xml", _SUBSCRIBER),
)
_CALL_FIELDS = (
    "Record-Route: <sip:edge.example;lr>, <sips:[2001:db8::2]:5061>",
    "Contact: <sip:tcc@192.0.2.10;transport=tcp?a=b>",
    "P-Asserted-Identity: <tel:+1-916-555-0123;cpc=ordinary>",
    "Geolocation: <cid:loc@tcc.example>,<https://lis.tcc.example/r8>",
    "Call-Info: <urn:emergency:uid:callid:c41:tcc.example>;purpose=emergency-CallId",
    "Call-Info: <https://adr.tcc.example/1>;purpose=EmergencyCallData.SubscriberInfo",
    "Content-Type: multipart/mixed;boundary=b1",
)
_TEXT = _part("text/plain; charset=utf-8", "ayúdame 🔥".encode())
_CPIM = _part("message/cpim", _lines("From: <tel:+19165550123>", "imdn.Message-ID: 1", "") + _TEXT)

SEEDS = {
    "sip": [
        _request("INVITE", *_CALL_FIELDS, body=_CALL_PARTS),
        # With no length, a datagram's body survives a mutation that changes its size.
        _request("INVITE", *_CALL_FIELDS, body=_CALL_PARTS, counted=False),
        *(
            _request("MESSAGE", "c: application/pidf+xml", body=xml, counted=False)
            for xml in (_CIRCLE, _CIVIC)
        ),
        b"\r\n\r\n".join(map(_request, ("INVITE", "INVITE", "CANCEL", "ACK", "BYE"))),
        b"".join(map(_response, ("100 Trying", "486 Busy Here", "486"))),
        _response("200 OK"),
    ],
    "msrp": [
        _frame("SEND", "Byte-Range: 1-0/0") + _frame("200 OK"),
        _frame("SEND", "Success-Report: yes", "Failure-Report: partial", content=_CPIM),
        _chunk("5-8/8", b"fire", "$") + _chunk("1-*/*", b"big ", "+"),
        _chunk("1-4/*", b"\r\n-------t7Kqx$\r\n", "+") + _chunk("90-*/*", b"a", "#"),
        _chunk("1048570-*/*", b"past the limit", "$"),
        _frame("REPORT", "Status: 000 200 OK", "Byte-Range: 1-4/4"),
    ],
    "chunks": [
        bytes.fromhex("0000 07ff 03  0800 07ff 03  1000 07ff 80"),  # in order
        bytes.fromhex("1000 07ff 80  0000 0fff 00  03ff 0001 01"),  # the last one first, and an overlap
        bytes.fromhex("0010 0004 04  0400 0000 c2"),  # with gaps
    ],
    "sdp": [_OFFER, _RICH_OFFER, _OFFER.replace(b"\r", b"")],
    "mime": [
        _TEXT,
        _CPIM,
        _part("message/cpim", _lines("To: <sip:911@psap.example>") + _TEXT),
        _part("text/plain;charset=UTF-16", "help".encode("utf-16")),
        _part('text/plain;charset="iso-8859-1"', b"ay=FAdame", "Content-Transfer-Encoding: quoted-printable"),
        _part("image/png", b"aGVscA==", "Content-Transfer-Encoding: base64"),
        _part(
            'multipart/mixed; boundary="a b"',
            _multipart(
                b"a b", _CPIM, b"\r\nbare", _part("multipart/related;boundary=c", _multipart(b"c", _TEXT))
            ),
        ),
    ],
}

WORDS = [
    *(b"\r\n", b"\r\n\r\n", b"\r\n ", b"\r\n--", b"-------", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"),
    *b"""
        SIP/2.0 INVITE ACK CANCEL sip: sips: tel: urn:service:test.sos ;tag= ;branch= ;rport ;received= ;lr
        Via: Contact: Record-Route: Content-Length: P-Asserted-Identity: nena-IncidentId %00 %C2%B2 911 cid:
        ;method= MSRP SEND REPORT Byte-Range: Failure-Report: 1048576 65536 2147483648 99999999999999999999
        m=message TCP/MSRP a=path: a=msrp-cema a=recvonly a=inactive a=sendrecv c=IN
        Content-Type: Content-Transfer-Encoding: multipart/mixed message/cpim ;boundary= ;charset= base64
        utf-16le utf-32 utf-7 ucs-2 gb18030 shift_jis euc-kr big5 cp1252 unicode_escape idna hex
        <!DOCTYPE <![CDATA[ &#x nan inf 1e999 Point Ellipse ArcBand
    """.split(),
]
