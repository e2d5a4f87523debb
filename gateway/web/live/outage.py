"""Builds the outage frame, which shows spooled texts on the panels."""

from collections import Counter
from collections.abc import Collection

from gateway.directive.commands import LONGEST_TEXT
from gateway.spool import Spool
from gateway.web.live.frames import Outage, SpooledText

_MAX_TEXTS = 500
_MAX_TEXTS_PER_CALLER = 20  # so that one caller's flood does not hide other callers


def outage_of(spool: Spool, *, database_down: bool, only: Collection[str] | None = None) -> Outage:
    """The latest spooled texts, limited to the callers in `only` if that is given."""
    kept = [
        each for texts in spool.files.values() for each in texts if only is None or each.text.caller in only
    ]
    shown: dict[tuple[str, ...], SpooledText] = {}  # keyed by the carrier's id, to drop retried webhooks
    counts: Counter[str] = Counter()
    omitted = 0
    for each in reversed(kept):
        text = each.text
        if each.key in shown:
            continue
        counts[text.caller] += 1
        if len(shown) == _MAX_TEXTS or counts[text.caller] > _MAX_TEXTS_PER_CALLER:
            omitted += 1
            continue
        shown[each.key] = SpooledText(
            at=each.at, caller=text.caller, text=text.text[:LONGEST_TEXT], attachments=len(text.attachments)
        )
    return Outage(database_down=database_down, texts=list(reversed(shown.values())), omitted=omitted)
