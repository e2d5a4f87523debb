"""TCP may cut a stream anywhere, and that must never change what is read."""

import pytest
from fuzzing.seeds import SEEDS
from fuzzing.targets import TARGETS, cut
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.sip.wire import frame, read_msrp, read_sip, sip

_SIP_SCRAPS = [
    b"\r\n",
    b"\r",
    b"\n",
    b"\r\n\r\n",
    b" ",
    b"x",
    b"l: 3\r\n",
    sip()[:-2],
    sip().replace(b"\r", b""),
]
_MSRP_SCRAPS = [b"\r\n", b"\r", b"\n", b"\r\n-------t7Kq", b"-", b"$", b"+", b"x", b"MSRP t7Kq SEND\r\n"]
_PLACES = st.lists(st.floats(0, 1), max_size=12)


def streams(build, scraps):
    """Whole messages, with awkward scraps both inside and between them."""
    scrap = st.sampled_from(scraps)
    message = st.lists(scrap, max_size=5).map(lambda body: build(body=b"".join(body)))
    return st.lists(message | scrap, min_size=1, max_size=5).map(b"".join)


def check_cuts(read, data, places):
    whole = read(data)
    assert read(*cut(data, [round(each * len(data)) for each in places])) == whole
    assert read(*cut(data, range(len(data)))) == whole


@settings(derandomize=True, max_examples=100, deadline=None)
@given(streams(sip, _SIP_SCRAPS), _PLACES)
def test_cutting_a_sip_stream_changes_nothing(data, places):
    check_cuts(read_sip, data, places)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(streams(frame, _MSRP_SCRAPS), _PLACES)
def test_cutting_an_msrp_stream_changes_nothing(data, places):
    check_cuts(read_msrp, data, places)


@pytest.mark.parametrize("target", TARGETS)
def test_the_fuzzers_checks_pass_on_its_seeds(target):
    for seed in SEEDS[target]:
        TARGETS[target](seed)
