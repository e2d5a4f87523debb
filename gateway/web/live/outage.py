"""What the panels are shown of the spool."""

from collections import Counter
from collections.abc import Collection

from gateway.directive.commands import LONGEST_TEXT
from gateway.spool import Spool
from gateway.web.live.frames import Outage, SpooledText

_MOST_TEXTS = 500
_MOST_OF_ONE_CALLER = 20  # so that a flood hides nobody else


def outage_of(spool: Spool, *, database_down: bool, only: Collection[str] | None = None) -> Outage:
    """The latest texts, of `only` those callers if it is given."""
    kept = [
        each for texts in spool.files.values() for each in texts if only is None or each.text.caller in only
    ]
    shown: dict[tuple[str, str], SpooledText] = {}  # by the carrier's id, since it may have tried twice
    counts: Counter[str] = Counter()
    omitted = 0
    for each in reversed(kept):
        text = each.text
        if each.key in shown:
            continue
        counts[text.caller] += 1
        if len(shown) == _MOST_TEXTS or counts[text.caller] > _MOST_OF_ONE_CALLER:
            omitted += 1
            continue
        shown[each.key] = SpooledText(
            at=each.at, caller=text.caller, text=text.text[:LONGEST_TEXT], attachments=len(text.attachments)
        )
    return Outage(database_down=database_down, texts=list(reversed(shown.values())), omitted=omitted)
