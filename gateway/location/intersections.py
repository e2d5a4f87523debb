"""Two streets, or one alone: "16th n J", "corner of northgate and el camino", "on franklin blvd"."""

from collections.abc import Iterator
from itertools import islice

from gateway.location import vocabulary as v
from gateway.location.candidate import Candidate
from gateway.location.map_index import MapIndex
from gateway.location.street_mentions import Evidence, StreetMention, StreetMentions
from gateway.location.tokens import Tokens

_WIDEST_GAP = 7  # words between the two streets
_MOST_PAIRS = 1500  # only a text such as "n n n n" has more
_UNMAPPED = 2
_A_WORD_BETWEEN = -0.2
_UNCONNECTED = -6
_HAS_A_HOUSE_NUMBER = -12  # the address says more, even where the map knows only the crossing


def intersection_candidates(mentions: StreetMentions, map_index: MapIndex) -> Iterator[Candidate]:
    tokens, budget = mentions.tokens, _MOST_PAIRS
    for start in range(len(tokens)):
        joiner_ahead = any(token.word in v.JOINERS for token in tokens[start + 1 : start + _WIDEST_GAP])
        for first in (mentions.at if joiner_ahead else mentions.on_the_map)(start):
            if first.street and first.evidence is Evidence.PLAIN and not (first.slips or first.bent):
                yield _street_alone(tokens, first)
            for second in islice(_partners(mentions, first), budget):
                budget -= 1
                yield from _pair(tokens, map_index, first, second)


def _partners(mentions: StreetMentions, first: StreetMention) -> Iterator[StreetMention]:
    """Off the map, only a joining word makes a crossing of two names."""
    joiner_follows = mentions.tokens.word(first.end) in v.JOINERS
    reach = _WIDEST_GAP + 1 if first.street else 3 * joiner_follows
    for then in range(first.end, first.end + reach):
        yield from (mentions.at if joiner_follows else mentions.on_the_map)(then)


def _street_alone(tokens: Tokens, mention: StreetMention) -> Candidate:
    assert mention.street
    note = "Only the street. Ask for a number or a cross street."
    # Anything that says more of the place must beat this, even if it is not on the map.
    merit = mention.merit / 10 - 4
    return Candidate(
        "street",
        tokens.span(mention.start, mention.end),
        mention.name,
        mention.street.as_a_whole(),
        merit,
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
    cornered = any(tokens.word(first.start - back) in v.CORNERS for back in (1, 2, 3))
    evidence = first.evidence + second.evidence + 2 * cornered
    merit = first.merit + second.merit + _A_WORD_BETWEEN * len(between) + _UNCONNECTED * (not connected)
    span, address = tokens.span(first.start, second.end), f"{first.name} & {second.name}"

    if not joined and any(_is_loose(tokens, each) for each in (first, second)):
        return
    house_number = tokens.word(first.start - 1)
    if house_number.isdecimal() and len(house_number) >= 3 and house_number != "911":
        merit += _HAS_A_HOUSE_NUMBER

    if first.street and second.street:
        set_apart = first.start == 0 or tokens.word(first.start - 1) in v.LOCATIVES
        context = (set_apart + (not tokens.next_word(second.end))) / 2
        needed = 1 if joined else 2.5 if connected else 4
        if evidence + context - (first.slips + second.slips) / 2 < needed:
            return
        bent = first.bent or second.bent or "between" in between or "entre" in between
        for fix in map_index.crossings(first.street, second.street):
            yield Candidate(
                "intersection", span, address, fix, merit, bent=bent, respelled=first.slips + second.slips > 0
            )

    surely_streets = all(not (each.slips or each.bent) for each in (first, second))
    known = sum(each.street is not None or each.evidence is Evidence.PLAIN for each in (first, second))
    numbered = any(tokens[each.start].is_ordinal for each in (first, second))
    if (
        joined
        and surely_streets
        and (cornered or known)
        and evidence + known + numbered >= (4 if cornered else 6)
    ):
        yield Candidate("intersection", span, address, None, merit / 4 + _UNMAPPED)


def _is_loose(tokens: Tokens, mention: StreetMention) -> bool:
    """A bare number, or an "i" that the sentence runs on from: "3 on J St", "i typed"."""
    if mention.evidence is not Evidence.FAINT:
        return False
    following, before = tokens.next_word(mention.end), tokens.word(mention.start - 1)
    runs_on = following and following not in v.CONNECTORS and before not in v.CONNECTORS
    return tokens[mention.start].is_number or bool(runs_on)
