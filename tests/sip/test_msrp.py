import tracemalloc
from itertools import permutations

import pytest
from fuzzing.targets import cut

from gateway.sip import msrp
from tests.sip.wire import OURS, THEIRS, assembled, chunk, frame, lines, read_msrp

_LIMIT = msrp.MAX_MESSAGE_BYTES
_RELAY = "msrp://relay.example:2855/r;tcp"


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_send_with_no_body():
    (send,) = read_msrp(b"\r\n" + frame("Message-ID: m1", "Byte-Range: 1-0/0"))

    assert (send.session_id, send.message_id, send.body, send.flag) == ("ours", "m1", b"", "$")


@pytest.mark.parametrize(("outcome", "status"), [("200 OK", 200), ("200", 200), ("415 Не тот тип", 415)])
def test_a_response(outcome, status):
    (response,) = read_msrp(frame(method=outcome))

    assert (response.transaction, response.status) == ("t7Kq", status)


@pytest.mark.parametrize(
    "body",
    [
        b"a\r\n-------other$\r\nb",
        b"a\r\n-------t7Kqq$\r\nb",
        b"a\r\n-------t7K$\r\nb",
        b"a\r\n-------t7Kq\r\nb",
        b"a\r\n-------t7Kq$b",
        b"a\r\n------t7Kq$\r\nb",
        b"a-------t7Kq$\r\nb",
        b"\r\n\r\nMSRP next SEND\r\n\r\n",
    ],
)
def test_a_fake_end_line_is_part_of_the_body(body):
    assert [each.body for each in read_msrp(frame(body=body))] == [body]


@pytest.mark.parametrize("data", [b"GET / HTTP/1.1\r\n", b"MSRP  SEND\r\n", b"MSRP " + b"a" * 600], ids=len)
def test_what_is_not_msrp(data):
    assert read_msrp(data) == ["This is not MSRP"]


def test_oversize_headers_are_refused():
    assert read_msrp(frame("Padding: " + "a" * 20_000, body=b"help")) == ["The headers are too long"]


def test_an_oversize_frame_keeps_its_beginning_and_the_next_frame_is_read():
    data = chunk("1-*/*", b"help" + bytes(2 * _LIMIT), "$") + frame(body=b"next")

    large, following = read_msrp(*cut(data, range(0, len(data), 65_000)))

    assert [large, following] == read_msrp(data)
    assert (len(large.body) < 1.1 * _LIMIT, following.body) == (True, b"next")
    assembly = assembled(bytes(large))
    assert (assembly.too_large, assembly.is_over, assembly.is_whole) == (True, True, False)
    assert assembly.content.body == b"help".ljust(_LIMIT, b"\0")


def test_the_largest_message_is_whole():
    assembly = assembled(chunk("1-*/*", bytes(_LIMIT), "$"))

    assert (assembly.is_whole, assembly.too_large) == (True, False)


def test_an_endless_frame_holds_bounded_memory():
    pieces = [b"MSRP t7Kq SEND\r\n\r\n", *[bytes(_LIMIT // 8)] * 160]

    assert peak_bytes(lambda: read_msrp(*pieces)) < 2 * _LIMIT


def test_a_tiny_chunk_at_a_far_offset_holds_little_memory():
    assert peak_bytes(lambda: assembled(chunk(f"{_LIMIT}-*/*", b"a"))) < _LIMIT // 10


def test_a_response_to_a_send_goes_one_hop_and_a_report_goes_all_the_way():
    (send,) = read_msrp(frame("Message-ID: m1", "Success-Report: yes", from_path=f"{_RELAY} {THEIRS}"))

    assert bytes(send.response(200)) == lines(
        "MSRP t7Kq 200 OK", f"To-Path: {_RELAY}", f"From-Path: {OURS}", "-------t7Kq$"
    )
    assert send.wants_success_report
    (report,) = read_msrp(bytes(send.success_report(4)))
    assert (report.method, report.message_id, report.reported_status) == ("REPORT", "m1", 200)
    assert (report.headers.get("to-path"), report.byte_range) == (f"{_RELAY} {THEIRS}", (1, 4, 4))


def test_a_response_to_any_other_method_goes_all_the_way():
    (unknown,) = read_msrp(frame(method="NICKNAME", from_path=f"{_RELAY} {THEIRS}"))

    assert unknown.response(501).headers.get("to-path") == f"{_RELAY} {THEIRS}"


@pytest.mark.parametrize(("wanted", "sent"), [("yes", [200, 415]), ("Partial", [415]), ("no", [])])
def test_failure_report_decides_which_responses_are_sent(wanted, sent):
    (send,) = read_msrp(frame(f"Failure-Report: {wanted}"))

    responses = filter(None, map(send.response, (200, 415)))

    assert [each.status for each in read_msrp(*map(bytes, responses))] == sent


def test_a_long_reply_is_sent_in_chunks_that_split_no_character():
    text = "a" + "🔥" * 1200

    chunks = list(msrp.sends(THEIRS, OURS, "m1", text.encode(), ("Content-Type", "text/plain")))

    assert [each.byte_range for each in chunks] == [(1, 2045, 4801), (2046, 4093, 4801), (4094, 4801, 4801)]
    assert [each.flag for each in chunks] == ["+", "+", "$"]
    assert len({each.transaction for each in chunks}) == 3
    assert "".join(each.body.decode() for each in read_msrp(*map(bytes, chunks))) == text


def test_bytes_that_are_not_text_still_go_in_full_chunks():
    assert len(list(msrp.sends(THEIRS, OURS, "m1", b"\x80" * 4000))) == 2


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_chunks_in_any_order(order):
    body = bytes(range(250)) * 12
    chunks = (
        chunk("1-1024/*", body[:1024]),
        chunk("1025-*/*", body[1024:2500]),
        chunk("2501-3000/3000", body[2500:], "$"),
    )
    arriving = [chunks[at] for at in order]

    assert not assembled(*arriving[:2]).is_over
    assert (assembled(*arriving).is_whole, assembled(*arriving).content.body) == (True, body)


def test_where_chunks_overlap_and_disagree_neither_is_lost():
    first = chunk("1-7/*", b"900 J S")

    assembly = assembled(first, first, chunk("5-8/8", b"I St", "$"))

    assert (assembly.is_whole, assembly.content.text) == (True, "900 J SI St")


def test_an_abandoned_message_is_over_and_keeps_its_words():
    assembly = assembled(chunk("1-4/20", b"he's"), chunk("5-*/20", b" here", "#"))

    assert (assembly.is_over, assembly.is_whole, assembly.content.text) == (True, False, "he's here")


def test_each_gap_is_marked():
    assembly = assembled(chunk("3-6/*", b"fire"), chunk("5000-5003/5003", b"I St", "$"))

    assert (assembly.is_over, assembly.content.text) == (False, "…fire…I St")


def test_an_empty_last_chunk_ends_a_message():
    assert assembled(chunk("1-4/*", b"help"), frame("Byte-Range: 5-4/4")).is_whole


@pytest.mark.parametrize("byte_range", [None, "1-7/7", "1-*/*", "0-8/8", "1-99/99", "soon"])
def test_a_missing_or_wrong_byte_range_loses_nothing(byte_range):
    assembly = assembled(chunk(byte_range, "ayúdame".encode(), "$"))

    assert (assembly.is_whole, assembly.content.text) == (True, "ayúdame")


def test_chunks_with_no_byte_range_follow_each_other():
    assembly = assembled(chunk(None, b"fire at "), chunk(None, b"900 I St", "$"))

    assert (assembly.is_whole, assembly.content.text) == (True, "fire at 900 I St")
