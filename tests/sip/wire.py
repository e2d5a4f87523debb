"""Builds the bytes that a provider would send, without using the code under test."""

from fuzzing.targets import events

from gateway.sip import messages, msrp, sdp
from gateway.sip.chunks import Assembly

OURS = "msrp://192.0.2.50:2855/ours;tcp"
THEIRS = "msrp://192.0.2.10:9/theirs;tcp"
MSRP_MEDIA = ("m=message 9 TCP/MSRP *", f"a=path:{THEIRS}")


def lines(*each):
    return "".join(f"{line}\r\n" for line in each).encode()


def sip(method="INVITE", uri="urn:service:sos", *, body=b"", **changes):
    """`Call_ID="a"` sets a header, and None leaves it out."""
    fields = {
        "Via": "SIP/2.0/TCP 192.0.2.10;branch=z9hG4bK1",
        "From": "<sip:+19165550123@tcc.example>;tag=theirs",
        "To": "<sip:911@tcc.example>",
        "Call_ID": "call@tcc.example",
        "CSeq": f"1 {method}",
        "Content_Length": len(body),
    } | changes
    head = (f"{name.replace('_', '-')}: {value}" for name, value in fields.items() if value is not None)
    return lines(f"{method} {uri} SIP/2.0", *head, "") + body


def request(*arguments, **changes):
    return messages.parse_datagram(sip(*arguments, **changes))


def read_sip(*pieces):
    return events(messages.StreamParser(), pieces)


def frame(*fields, body=b"", flag="$", method="SEND", from_path=THEIRS):
    head = lines(f"MSRP t7Kq {method}", f"To-Path: {OURS}", f"From-Path: {from_path}", *fields)
    return head + (body and b"\r\n%s\r\n" % body) + lines(f"-------t7Kq{flag}")


def read_msrp(*pieces):
    return events(msrp.FrameParser(), pieces)


def chunk(byte_range, body, flag="+", content_type="text/plain"):
    fields = [f"Byte-Range: {byte_range}"] * bool(byte_range)
    return frame("Message-ID: m1", *fields, f"Content-Type: {content_type}", body=body, flag=flag)


def assembled(*chunks):
    assembly = Assembly("m1", 0)
    for each in read_msrp(*chunks):
        assembly.add(each, 0)
    return assembly


def offer(*media, host="IP4 192.0.2.10"):
    return lines("v=0", f"o=tcc 1 1 IN {host}", "s=-", f"c=IN {host}", "t=0 0", *media)


def stream_in(description):
    return sdp.choose_stream(sdp.parse(description), (sdp.PLAIN, sdp.SECURE))


def answer_to(description, path=OURS):
    answer = sdp.describe(stream_in(description), path=path, setup="passive", origin=7, version=1)
    return answer.decode().splitlines()


def part(content_type, body, *fields):
    return lines(f"Content-Type: {content_type}", *fields, "") + body


def multipart(*parts, boundary=b"b1"):
    return b"".join(b"--%s\r\n%s\r\n" % (boundary, each) for each in parts) + b"--%s--\r\n" % boundary
