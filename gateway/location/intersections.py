"""Finds intersections and streets: "16th n J", "corner of northgate and el camino", "on franklin blvd"."""

from collections.abc import Iterator
from itertools import islice

from gateway.location import vocabulary as v
from gateway.location.candidate import Candidate
from gateway.location.map_index import MapIndex
from gateway.location.street_mentions import Evidence, StreetMention, StreetMentions
from gateway.location.tokens import Tokens

_MAX_GAP = 7  # words between the two streets
_MAX_PAIRS = 1500  # only a text such as "n n n n" has more
_UNMAPPED_SCORE = 2
_WORD_BETWEEN_SCORE = -0.2
_UNCONNECTED_SCORE = -6
_HOUSE_NUMBER_SCORE = -12  # the address is more precise, even if the map has only the intersection

# These join a street to a bare ordinal as "and" does: "Broadway just past 19th".
_BESIDE = frozenset(("by", "near", "past", "off", "before", "after", "close"))
_JOINING = v.JOINERS | _BESIDE
_AROUND_BESIDE = frozenset(("just", "right", "to", "of"))
_AFTER_A_STREET = v.GRAMMAR - {"of"}


def intersection_candidates(mentions: StreetMentions, map_index: MapIndex) -> Iterator[Candidate]:
    tokens, budget = mentions.tokens, _MAX_PAIRS
    is_joiner = [token.word in _JOINING and _may_join(tokens, at) for at, token in enumerate(tokens)]
    for start in range(len(tokens)):
        joiner_ahead = any(is_joiner[start + 1 : start + _MAX_GAP])
        for first in (mentions.at if joiner_ahead else mentions.on_the_map)(start):
            if first.street and first.evidence is Evidence.PLAIN and not (first.typos or first.inexact):
                yield _street_alone(tokens, first)
            for second in islice(_cross_streets(mentions, first, is_joiner), budget):
                budget -= 1
                yield from _pair(tokens, map_index, first, second)


def _may_join(tokens: Tokens, at: int) -> bool:
    return tokens[at].word in v.JOINERS or any(each.is_ordinal for each in tokens[max(0, at - 2) : at + 3])


def _cross_streets(
    mentions: StreetMentions, first: StreetMention, is_joiner: list[bool]
) -> Iterator[StreetMention]:
    """Streets that could cross `first`. An unmapped name needs a joining word such as "and"."""
    joiner_at = first.end + (mentions.tokens.word(first.end) in ("just", "right"))
    joiner_follows = any(is_joiner[joiner_at : joiner_at + 1])
    reach = _MAX_GAP + 1 if first.street else 3 * joiner_follows
    for then in range(first.end, first.end + reach):
        yield from (mentions.at if joiner_follows else mentions.on_the_map)(then)


def _street_alone(tokens: Tokens, mention: StreetMention) -> Candidate:
    assert mention.street
    note = "Only the street. Ask for a number or a cross street."
    # Any more specific place must outrank this, even one that is not on the map.
    text_score = mention.text_score / 10 - 4
    return Candidate(
        "street",
        tokens.span(mention.start, mention.end),
        mention.name,
        mention.street.center_fix(),
        text_score,
        note,
    )


def _pair(
    tokens: Tokens, map_index: MapIndex, first: StreetMention, second: StreetMention
) -> Iterator[Candidate]:
    between = [token.word for token in tokens[first.end : second.start]]
    joined = (
        len(between) in (1, 2) and between[0] in v.JOINERS and between[-1] in v.JOINERS | {"la", "el", "the"}
    )
    connected = all(word in v.CONNECTORS for word in between)
    says_corner = any(tokens.word(first.start - back) in v.CORNERS for back in (1, 2, 3))
    evidence = first.evidence + second.evidence + 2 * says_corner
    text_score = (
        first.text_score
        + second.text_score
        + _WORD_BETWEEN_SCORE * len(between)
        + _UNCONNECTED_SCORE * (not connected)
    )
    span, address = tokens.span(first.start, second.end), f"{first.name} & {second.name}"

    if not joined and any(_is_ordinary_text(tokens, each) for each in (first, second)):
        return
    house_number = tokens.word(first.start - 1)
    if house_number.isdecimal() and len(house_number) >= 3 and house_number != "911":
        text_score += _HOUSE_NUMBER_SCORE

    if first.street and second.street:
        set_apart = first.start == 0 or tokens.word(first.start - 1) in v.LOCATIVES
        context = (set_apart + (not tokens.next_word(second.end))) / 2
        needed = 1 if joined else 2.5 if connected else 4
        if evidence + context - (first.typos + second.typos) / 2 < needed:
            return
        inexact = first.inexact or second.inexact or "between" in between or "entre" in between
        for fix in map_index.crossings(first.street, second.street):
            yield Candidate(
                "intersection",
                span,
                address,
                fix,
                text_score,
                inexact=inexact,
                respelled=first.typos + second.typos > 0,
            )

    surely_streets = all(not (each.typos or each.inexact) for each in (first, second))
    known = sum(each.street is not None or each.evidence is Evidence.PLAIN for each in (first, second))
    numbered = any(tokens[each.start].is_ordinal for each in (first, second))
    if (
        (joined or (numbered and _is_beside(tokens, first, second)))
        and surely_streets
        and (says_corner or known)
        and evidence + known + numbered >= (4 if says_corner else 6)
    ):
        yield Candidate("intersection", span, address, None, text_score / 4 + _UNMAPPED_SCORE)


def _is_beside(tokens: Tokens, first: StreetMention, second: StreetMention) -> bool:
    """An ordinal that goes on, as in "by 5th period" or "by 19th of May", is no street."""
    between = [token.word for token in tokens[first.end : second.start] if token.word not in _AROUND_BESIDE]
    following = tokens.next_word(second.end)
    goes_on = second.evidence is not Evidence.PLAIN and following and following not in _AFTER_A_STREET
    are_streets = all(
        each.street or each.evidence is Evidence.PLAIN or tokens[each.end - 1].is_ordinal
        for each in (first, second)
    )
    return len(between) == 1 and between[0] in _BESIDE and are_streets and not goes_on


def _is_ordinary_text(tokens: Tokens, mention: StreetMention) -> bool:
    """Whether a weak mention is probably ordinary text, like the 3 in "3 on J St" or the i in "i typed"."""
    if mention.evidence is not Evidence.FAINT:
        return False
    following, before = tokens.next_word(mention.end), tokens.word(mention.start - 1)
    runs_on = following and following not in v.CONNECTORS and before not in v.CONNECTORS
    return tokens[mention.start].is_number or bool(runs_on)
