import pytest

from gateway.sip.msrp import ByteRange
from gateway.sip.reports import SuccessReports
from tests.sip.wire import frame, read_msrp


@pytest.mark.parametrize(
    ("spans", "outcomes"),
    [
        (["1-9/9"], [True]),
        ([""], [True]),
        (["5-9/9", "1-4/9"], [False, True]),
        (["1-4/*", "6-9/9", "3-6/9"], [False, False, True]),
        (["5-*/*", "1-*/9"], [False, False]),
    ],
)
def test_a_message_is_delivered_once_every_byte_is_reported(spans, outcomes):
    reports = SuccessReports()

    assert [reports.add("m1", ByteRange.parse(each)) for each in spans] == outcomes


def test_messages_are_counted_apart_and_only_the_latest_are_remembered():
    reports = SuccessReports()

    assert not any(reports.add(f"m{each}", ByteRange(1, 4, 9)) for each in range(100))
    assert [reports.add(each, ByteRange(5, 9, 9)) for each in ("m0", "m99")] == [False, True]


@pytest.mark.parametrize(("status", "code"), [("000 200 OK", 200), ("001 200 OK", None), ("", None)])
def test_only_the_standard_namespace_has_a_meaning(status, code):
    (report,) = read_msrp(frame(f"Status: {status}", method="REPORT"))

    assert report.reported_status == code
