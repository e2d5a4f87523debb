"""Each target parses its input, and then uses the result as the gateway would. None may raise."""

import re
import struct
from datetime import UTC, datetime
from random import Random
from zlib import crc32

from gateway.carriers.sip import call_data
from gateway.sip import messages, mime, msrp, sdp
from gateway.sip.addresses import MsrpUri, Uri
from gateway.sip.chunks import Assembly
from gateway.sip.dialog import Dialog
from gateway.sip.headers import Headers, ProtocolError
from gateway.sip.reports import SuccessReports
from gateway.sip.transactions import LIFETIME_SECONDS, Transactions, ack_for_failure

_NOW = datetime(2026, 1, 1, tzinfo=UTC)
_VIA = "SIP/2.0/UDP 192.0.2.50;branch=z9hG4bKours"
_PATH = "msrp://192.0.2.50:2855/ours;tcp"
_SPAN = struct.Struct(">HHB")  # a chunk's offset and length, and how it lies about them
_MESSAGE = Random(0).randbytes(5000)  # several of an assembly's pages
_MAX_CHUNKS = 24
_BARE_LINE_BREAK = re.compile(rb"\r(?!\n)|(?<!\r)\n")


class _Flow:
    transport = "UDP"

    def write(self, data):
        """Whatever the gateway sends must be one whole message, with no line that the input slipped in."""
        assert not _BARE_LINE_BREAK.search(data)
        assert data.index(b"\r\n\r\n") == len(data) - 4
        messages.parse_datagram(data)


def events(parser, pieces):
    """What the parser reads from the pieces. An error comes last, as its words."""
    found = []
    try:
        for piece in pieces:
            parser.receive_data(piece)
            found.extend(iter(parser.next_event, None))
    except ProtocolError as error:
        found.append(str(error))
    return found


def cut(data, places):
    edges = sorted(places)
    return [data[start:end] for start, end in zip([0, *edges], [*edges, None], strict=True)]


def fuzz_sip(data):
    found = _read_cut_and_whole(messages.StreamParser, data)
    try:
        datagram = messages.parse_datagram(data)
    except messages.BadLength as error:
        if isinstance(error.head, messages.Request):
            _Flow().write(bytes(error.head.response(error.status, "ours")))
    except ProtocolError:
        pass
    else:
        found += [datagram] * (datagram not in found)
    transactions = Transactions()
    ours = Dialog(call_id="c", local="<sip:a@b>;tag=1", remote="<sip:c@d>", target="sip:c@d")
    invite = ours.request("INVITE", 1, _VIA)
    transactions.send_request(invite, _Flow(), 0)
    for each in found:
        if isinstance(each, messages.Request):
            _answer(each, transactions)
        elif isinstance(each, messages.Response) and transactions.receive_response(each):
            Uri.parse(each.address("contact").uri)
            transactions.acknowledge(invite, ack_for_failure(invite, each), 0)
    for now in (1, LIFETIME_SECONDS):
        transactions.tick(now)


def fuzz_msrp(data):
    assemblies, reports = {}, SuccessReports()
    for frame in _read_cut_and_whole(msrp.FrameParser, data):
        if not isinstance(frame, msrp.Request):
            continue
        _ = frame.session_id, frame.reported_status, frame.wants_success_report
        reports.add(frame.message_id, frame.byte_range)
        for reply in filter(None, (frame.response(200), frame.response(481), frame.success_report(1))):
            assert not _BARE_LINE_BREAK.search(bytes(reply))
            (read,) = events(msrp.FrameParser(), [bytes(reply)])
            assert read.transaction == reply.transaction
        assemblies.setdefault(frame.message_id, Assembly(frame.message_id, 0)).add(frame, 0)
    for assembly in assemblies.values():
        content = assembly.content
        assert not assembly.is_whole or (assembly.is_over and len(content.body) >= assembly.size)
        _read_leaves(content)


def fuzz_chunks(data):
    """The input says how to cut up a known message, so that the joined result can be checked."""
    data = data[: _SPAN.size * min(len(data) // _SPAN.size, _MAX_CHUNKS)]
    honest, careless = Assembly("m1", 0), Assembly("m1", 0)
    size, arrived = len(_MESSAGE), bytearray(len(_MESSAGE))
    for offset, length, lie in _SPAN.iter_unpack(data):
        start = offset % size
        body = _MESSAGE[start : start + length + 1]
        arrived[start : start + len(body)] = b"\x01" * len(body)
        chunk = _chunk(f"{start + 1}-*/*", body, msrp.LAST if start + len(body) == size else msrp.MORE)
        honest.add(chunk, 0)
        assert honest.is_whole == (0 not in arrived)
        claims = ("", "0-0/0", f"{offset}-1/1", f"{start + 1}-*/*", f"{msrp.MAX_MESSAGE_BYTES - offset}-*/*")
        careless.add(_chunk(claims[lie % len(claims)], body, "++$#"[lie >> 6]), 0)
        careless.has_had(chunk)
    runs = [_MESSAGE[slice(*run.span())] for run in re.finditer(rb"\x01+", arrived)]
    assert honest.content.body == "…".encode().join([b""] * (not arrived[0]) + runs)
    body = careless.content.body
    assert len(body) <= 2 * size * _MAX_CHUNKS
    assert not careless.is_whole or (careless.is_over and body)


def fuzz_sdp(data):
    sections, protocols = sdp.parse(data), (sdp.PLAIN, sdp.SECURE)
    stream = sdp.choose_stream(sections, protocols)
    if stream is None:
        return
    assert sdp.Stream.model_validate_json(stream.model_dump_json()) == stream
    assert 0 < stream.port <= 65_535
    _ = stream.takes_plain_text, stream.has_voice, MsrpUri.parse(stream.path)
    answer = sdp.describe(stream, path=_PATH, setup="passive", origin=1, version=1)
    assert not _BARE_LINE_BREAK.search(answer)
    answered = sdp.parse(answer)
    assert len(answered) == len(sections)
    assert sum(bool(each.port) for each in answered) == 1
    assert sdp.choose_stream(answered, protocols).path == _PATH


def fuzz_mime(data):
    head, _, body = data.partition(b"\r\n\r\n")
    _read_leaves(mime.Part(Headers.parse(head), body))
    # No words of a dispatcher's can be mistaken for the wrapper's own headers.
    text = body.decode(errors="replace")
    wrapped = mime.wrap_cpim(text, "sip:911@psap.example", "tel:+19165550123")
    (leaf,) = mime.leaves(mime.Part(Headers([("Content-Type", mime.CPIM)]), wrapped))
    assert leaf.body == text.encode()


def _chunk(byte_range, body, flag):
    headers = Headers([("Byte-Range", byte_range)])
    return msrp.Request(transaction="t7Kq", method="SEND", headers=headers, body=body, flag=flag)


def _read_cut_and_whole(new_parser, data):
    random = Random(crc32(data))  # an input that fails must fail again
    places = [random.randint(0, len(data)) for _ in range(random.choice((1, 4, 32)))]
    whole = events(new_parser(), [data])
    assert events(new_parser(), cut(data, places)) == whole
    return whole


def _read_leaves(part):
    for leaf in mime.leaves(part):
        assert leaf.media_type
        leaf.text.encode()  # a lone surrogate could not be stored


def _answer(request, transactions):
    flow = _Flow()
    if not request.is_complete:
        flow.write(bytes(request.response(400, "ours")))
        return
    if transactions.receive_request(request, flow, 0) and request.method != "ACK":
        request = request.received_from("192.0.2.99", 5099)
        transactions.respond(request, request.response(200, "ours"), 0)
    transactions.has_invite_for(request)
    Uri.parse(request.uri)
    for dialog in (Dialog.answering(request, "ours"), Dialog.replying_to(request)):
        assert Dialog.model_validate_json(dialog.model_dump_json()) == dialog
        _ = dialog.local_tag, dialog.remote_tag, dialog.next_hop
        transactions.send_request(dialog.request("BYE", 1, _VIA), flow, 0)
    assert call_data.caller_of(request).isascii()
    call_data.location_references(request)
    call_data.data_references(request)
    list(call_data.references_in(call_data.parts_of(request)))
    call = call_data.with_parts(call_data.read_call(request, "dialog", _NOW), call_data.parts_of(request))
    type(call).model_validate_json(call.model_dump_json())


TARGETS = {"sip": fuzz_sip, "msrp": fuzz_msrp, "chunks": fuzz_chunks, "sdp": fuzz_sdp, "mime": fuzz_mime}
