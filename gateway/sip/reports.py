"""Adds up MSRP success reports, each of which may cover any part of a message (RFC 4975, section 7.1.3)."""

from gateway.sip.msrp import ByteRange

_MAX_SPANS = 64  # of all of a call's messages together


class SuccessReports:
    __slots__ = ("_spans",)

    def __init__(self) -> None:
        self._spans: list[tuple[str, int, int]] = []  # a Message-ID, and a first and last byte

    def add(self, message_id: str, span: ByteRange) -> bool:
        """Returns whether every byte of the message has now been reported."""
        if span.last is None:
            return span.first == 1 and span.total is None  # a report with no range is about the whole
        self._spans = [*self._spans[1 - _MAX_SPANS :], (message_id, span.first, span.last)]
        covered = 0
        for _, first, last in sorted(each for each in self._spans if each[0] == message_id):
            if first <= covered + 1:
                covered = max(covered, last)
        if span.total is None or covered < span.total:
            return False
        self._spans = [each for each in self._spans if each[0] != message_id]
        return True
