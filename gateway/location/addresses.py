"""Finds house numbers and blocks: "2516 10th ave", "1200 block of K", "calle J #915"."""

from collections.abc import Iterator

from gateway.location import vocabulary as v
from gateway.location.candidate import Candidate
from gateway.location.doubts import with_suffix_doubt
from gateway.location.house_numbers import SUFFIX_WORDS, WIDEST_BUILDING, hyphenated, spelled
from gateway.location.street import Fix
from gateway.location.street_mentions import Evidence, StreetMention, StreetMentions
from gateway.location.tokens import Tokens

_UNMAPPED_SCORE = 3  # enough to beat a mapped street that matches only in part
_UNIT_NUMBER_SCORE = -4
_NUMBER_AFTER_SCORE = -2
_MID_BLOCK = 50
_MODEL_YEARS = range(1960, 2040)
_BETWEEN = ("of", "on", "de", "en", "la", "the")
_NUMBER_WORDS = ("#", "number", "numero", "num", "no", "house", "casa")


def address_candidates(mentions: StreetMentions) -> Iterator[Candidate]:
    tokens = mentions.tokens
    for at, token in enumerate(tokens):
        if not token.is_number or not (int(token.word) or _is_hyphenated(tokens, at)):
            continue
        if _is_hyphenated(tokens, at + 1):
            continue
        if _is_hyphenated(tokens, at):
            yield from _hyphenated(mentions, at)
            continue
        block = tokens.word(at + 1) in v.BLOCKS or tokens.word(at - 1) == "cuadra"
        for start in _street_starts(tokens, at + 1 + (tokens.word(at + 1) in v.BLOCKS)):
            for mention in mentions.at(start):
                if block or _may_be_joined(tokens, at, start, mention):
                    yield from _candidates(tokens, at, mention, block=block)
        yield from _with_a_spaced_suffix(mentions, at)
        if len(token.word) >= 3:
            yield from _number_after_street(mentions, at)


def _with_a_spaced_suffix(mentions: StreetMentions, at: int) -> Iterator[Candidate]:
    """ "14 B Elm St" has a suffix only if the map says so, since the letter may begin a street's name."""
    tokens = mentions.tokens
    word = tokens.word(at + 1)
    if (len(word) == 1 or word in SUFFIX_WORDS) and word not in v.DIRECTIONS and tokens[at + 1].gap == " ":
        for mention in mentions.at(at + 2):
            if mention.street and word.upper() in mention.street.points_of(int(tokens.word(at))):
                yield from _candidates(tokens, at, mention, block=False)


def _is_hyphenated(tokens: Tokens, at: int) -> bool:
    """Whether the token is the second half of a number such as 92-87."""
    if not 0 < at < len(tokens) or tokens[at].gap not in ("-", " - ", "\N{EN DASH}"):
        return False
    first, second = tokens[at - 1], tokens[at]
    is_unit = tokens.word(at - 2) in v.UNITS
    return (
        first.is_number
        and second.is_number
        and len(first.word) <= 3
        and 2 <= len(second.word) <= 4
        and not is_unit
    )


def _hyphenated(mentions: StreetMentions, at: int) -> Iterator[Candidate]:
    """Where the map has no such number, "120-124" is a building's first, and "4-915" a unit and a house."""
    tokens = mentions.tokens
    first, second = int(tokens.word(at - 1)), int(tokens.word(at))
    for mention in mentions.at(at + 1):
        whole = list(_candidates(tokens, at, mention, block=False, number=hyphenated(first, second)))
        start = tokens[at - 1].start
        yield from (each._replace(span=(start, each.span[1])) for each in whole)
        if not any(each.fix for each in whole) and second > first:
            number = first if second - first <= WIDEST_BUILDING else second
            for each in _candidates(tokens, at, mention, block=False, number=number):
                if each.fix:
                    note = f"The map has no number {first}-{tokens.word(at)}."
                    yield each._replace(span=(start, each.span[1]), inexact=True, note=note)


def _may_be_joined(tokens: Tokens, at: int, start: int, mention: StreetMention) -> bool:
    """ "915 on J St" is an address, but "there are 3 on J St" is a count."""
    if tokens.word(at + 1) in _BETWEEN and start > at + 1 and len(tokens.word(at)) < 3:
        return False
    return start <= at + 2 or mention.evidence is Evidence.PLAIN


def _street_starts(tokens: Tokens, at: int) -> Iterator[int]:
    if at >= len(tokens) or tokens[at].gap.strip() not in ("", ",", "-", "."):
        return
    yield at
    if len(tokens.word(at)) == 1 and tokens[at].gap in ("", "-"):
        yield at + 1  # 2516B
    for skipped in (0, 1):
        if tokens.word(at + skipped) not in _BETWEEN:
            return
        yield at + skipped + 1


def _number_after_street(mentions: StreetMentions, at: int) -> Iterator[Candidate]:
    tokens = mentions.tokens
    end = at - (tokens.word(at - 1) in _NUMBER_WORDS)
    starts = range(max(0, end - 4), end)
    if not any(_is_a_street_type(tokens.word(each)) for each in starts):
        return
    for start in starts:
        # If a number also precedes the street, this one is something else, such as an apartment or ZIP code.
        if tokens.word(start - 1).isdecimal():
            continue
        for mention in mentions.at(start):
            spanish = tokens.word(start) in v.SPANISH_TYPES
            if mention.end == end and mention.evidence is Evidence.PLAIN:
                for candidate in _candidates(tokens, at, mention, block=False):
                    if spanish or candidate.match in ("exact", "interpolated"):
                        yield candidate._replace(text_score=candidate.text_score + _NUMBER_AFTER_SCORE)


def _is_a_street_type(word: str) -> bool:
    return word in v.SUFFIXES or word in v.SPANISH_TYPES or bool(v.misspelled_suffix(word))


def _candidates(
    tokens: Tokens, at: int, mention: StreetMention, *, block: bool, number: int | None = None
) -> Iterator[Candidate]:
    number = number or _number_on(mention, int(tokens.word(at)))
    suffix = "" if block else _suffix(tokens, at, mention)
    address = f"{number} block of {mention.name}" if block else f"{spelled(number, suffix)} {mention.name}"
    text_score = mention.text_score + (_UNIT_NUMBER_SCORE if tokens.word(at - 1) in v.UNITS else 0)
    span = tokens.span(min(at, mention.start), max(at + 1, mention.end))
    candidate = Candidate(
        "address", span, address, None, text_score, inexact=mention.inexact, respelled=mention.typos > 0
    )
    if block:
        mention = mention._replace(evidence=max(mention.evidence, Evidence.GOOD))

    if mention.street is None:
        is_a_car = number in _MODEL_YEARS and not v.CAR_MAKES.isdisjoint(map(tokens.word, (at + 1, at + 2)))
        if mention.evidence is Evidence.PLAIN or (_reads_as_an_address(tokens, at, mention) and not is_a_car):
            yield candidate._replace(
                text_score=text_score + (_UNMAPPED_SCORE if mention.evidence is Evidence.PLAIN else 0)
            )
        return

    fixes = mention.street.locate(number, suffix)
    if block:
        fixes = mention.street.locate(number + _MID_BLOCK * (number % 100 == 0)) or fixes
        candidate = candidate._replace(inexact=True, note="A block, with no house number.")
    else:
        candidate = with_suffix_doubt(candidate, mention.street, number, suffix)
    credible = [fix for fix in fixes if _is_credible(tokens, at, mention, fix)]
    for fix in credible:
        yield candidate._replace(fix=fix._replace(radius_m=max(fix.radius_m, 80 * block)))

    clearly_named = mention.evidence + (number >= 100) >= Evidence.PLAIN or _reads_as_an_address(
        tokens, at, mention
    )
    if clearly_named and not (credible or mention.typos or mention.inexact):
        yield candidate._replace(
            text_score=text_score + 1, note="The street is on the map, but not this number."
        )


def _number_on(mention: StreetMention, typed: int) -> int:
    """People leave the hyphen out of 92-87."""
    if mention.street is None or typed < 100 or not mention.street.is_hyphenated:
        return typed
    return typed if mention.street.locate(typed) else hyphenated(*divmod(typed, 100))


def _suffix(tokens: Tokens, at: int, mention: StreetMention) -> str:
    word = tokens.word(at + 1)
    is_suffix = mention.start == at + 2 and (len(word) == 1 or word in SUFFIX_WORDS)
    return tokens[at].fraction or (word.upper() if is_suffix else "")


def _is_credible(tokens: Tokens, at: int, mention: StreetMention, fix: Fix) -> bool:
    """The less the words look like a street, the better the number must match the map."""
    number = tokens.word(at)
    if mention.evidence is Evidence.PLAIN:
        return fix.match != "approximate" or mention.typos <= 1
    if number == "911":
        return fix.match == "exact" and mention.evidence is Evidence.GOOD
    agreement = {"exact": 2, "interpolated": 1}.get(fix.match, 0)
    set_apart = _follows_a_locative(tokens, at) or not tokens.next_word(mention.end)
    length = {1: -1, 2: 0}.get(len(number), 1)
    return mention.evidence + agreement + length + set_apart / 2 - mention.typos / 2 >= 2.5


def _reads_as_an_address(tokens: Tokens, at: int, mention: StreetMention) -> bool:
    number = tokens.word(at)
    if number == "911" or mention.start != at + 1 or tokens[mention.start].gap != " ":
        return False
    mapped = mention.street is not None
    return mention.evidence + mapped + min(len(number), 3) + _follows_a_locative(tokens, at) >= 5


def _follows_a_locative(tokens: Tokens, at: int) -> bool:
    return at == 0 or tokens.word(at - 1) in v.LOCATIVES
