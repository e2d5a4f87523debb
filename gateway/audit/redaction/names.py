"""Finds the words that may be a person's name. It errs toward too many, since a supervisor chooses."""

import re
from collections.abc import Container, Iterator
from functools import cache
from importlib import import_module
from itertools import zip_longest

from gateway.audit.redaction.patterns import MAKES
from gateway.util.text import Span
from gateway.util.word_frequency import commonness, fold

# Faker's locales. The first two have the names that are common in the United States.
_COMMON_LOCALES = ("en_US", "es_MX")
_OTHER_LOCALES = (
    "en",
    "en_IE",
    "en_IN",
    "en_PK",
    "es_CO",
    "es_ES",
    "en_NG",
    "pt_BR",
    "zh_CN",
    "ru_RU",
    "uk_UA",
    "ar_AA",
    "fa_IR",
    "hi_IN",
    "ko_KR",
)
_WORD = re.compile(r"[^\W\d_](?:[^\W\d_]|[\u0900-\u0a7f]|['-](?!s\b)(?=\w))*")
_FUNCTION_ZIPF, _EVERYDAY_ZIPF, _UNUSUAL_ZIPF, _RARE_ZIPF = 5.75, 4.9, 4.2, 3.8

_PEOPLE = (
    "son|daughter|husband|wife|mom|mother|dad|father|brother|sister|boyfriend|girlfriend|bf|gf|ex"
    "|friend|neighbor"
    "|roommate|cousin|uncle|aunt|auntie|grandma|grandpa|grandson|granddaughter|niece|nephew|boss"
    "|coworker|manager"
    "|landlord|partner|fiance|stepdad|stepmom|baby|kid|girl|boy|man|teacher|coach|hijo|hija|esposo"
    "|esposa|mama|papa"
    "|hermano|hermana|novio|novia|amigo|amiga|vecino|vecina|primo|prima|tio|tia|cunado|cunada|nieto"
    "|nieta|abuela|abuelo"
)
# What follows one of these is a name, whatever else it could mean.
_NAMES = re.compile(
    r"(?:\b(?:names?(?:'s)?(?: is| was)?|named|goes by|answers to|known as|nickname(?: is)?|aka"
    r"|calls? (?:him|her|me)"
    r"|mr|mrs|ms|miss|sr|sra|senor|senora|dona|(?:me|se) llam[oa]|nombre(?: es)?|apellido(?: es)?|le dicen"
    r"|ten(?: \w+)? la|ten|hu ua|npe(?: yog)?|si|зовут|имя)|اسم\w*)[ .:]+$"
)
# What follows one of these is a name, if anyone is called that.
_MAY_NAME = re.compile(
    rf"\b(?:{_PEOPLE}|im|i'm|i am|this is|its|hes|shes|soy|es|and|y|with|con|to|tell|ask|for|thanks"
    rf"|thank you|ok|lil|little|big|old man|sending|call|called|texted|saw|я),? $"
)
_ACTS = re.compile(
    r"(?:'?s)? (?:is|isnt|was|has|had|just|said|says|went|took|keeps|wont|hit|got|came|left|does|did"
    r"|will|and|made|esta|tiene|dice|se|me|no)\b"
)
_ASKS_FOR_NAME = re.compile(
    r"\b(?:names?|who|nombre|llama|quien|ten|npe|pangalan|имя|зовут)\b|اسم|名字|姓名|성함|이름|ਨਾਮ|नाम"
)
_JOINS = re.compile(r" (?:(?:de|del|de la|de los|van|von|thi|st\.?|al|el|bin|[a-z]\.?) )?")
_INITIAL = re.compile(r" [b-hj-qstv-xz]\b\.?(?! ?(?:st|ave|street)\b)")
_NOT_NAMES = re.compile(rf"(?!mercedes)(?:{_PEOPLE}|{MAKES}|guy|van)")
_CHINESE = re.compile(
    r"(?:叫|我是|姓|名字是|女儿|儿子|老公|老婆|丈夫|妻子|妈妈|爸爸|朋友|邻居)(?![什叫])([\u4e00-\u9fff]{2,3})|([\u4e00-\u9fff])(?:先生"
    r"|女士|太太|小姐)"
)


def likely_names(text: str, question: str, ordinary: Container[str]) -> Iterator[Span]:
    """`question` is the message that the text answers. `ordinary` holds folded words that are never names."""
    folded = fold(text)
    words = list(_WORD.finditer(folded))
    is_asked = _ASKS_FOR_NAME.search(fold(question)) is not None
    is_name = [
        word[0] not in ordinary and _is_name(word, text, is_asked and at < 5) for at, word in enumerate(words)
    ]
    # A surname is often an everyday word too, and shows only by following a first name.
    for at in (*range(1, len(words)), *range(len(words) - 2, -1, -1)):
        word = words[at][0]
        beside = [
            each
            for each in (at - 1, at + 1)
            if 0 <= each < len(words) and is_name[each] and _are_adjacent(words[at], words[each])
        ]
        if at - 1 in beside and all(text[slice(*words[each].span())].istitle() for each in (at - 1, at)):
            is_name[at] |= len(word) > 1
        elif word not in ordinary and any(_is_listed(words[each][0]) for each in beside):
            is_name[at] |= is_part_of_a_name(word)
    names = [word for word, named in zip(words, is_name, strict=True) if named]
    start: int | None = None
    for name, following in zip_longest(names, names[1:]):
        start = name.start() if start is None else start
        if not (following and _JOINS.fullmatch(folded, name.end(), following.start())):
            initial = _INITIAL.match(folded, name.end())
            # In "omars house", the name is Omar.
            is_possessive = name[0].endswith("s") and _is_listed(name[0][:-1]) and not _is_listed(name[0])
            yield start, initial.end() if initial else name.end() - is_possessive
            start = None
    yield from (match.span(match.lastindex or 0) for match in _CHINESE.finditer(text))


def is_part_of_a_name(word: str) -> bool:
    """Whether a word of a masked name should be masked by itself too. "Will" would take "we will" with it."""
    return (
        len(word) > 1
        and word.isalpha()
        and commonness(word) < (_FUNCTION_ZIPF if _is_listed(word) else _UNUSUAL_ZIPF)
    )


def _is_name(match: re.Match[str], text: str, is_asked: bool) -> bool:
    word, typed = match[0].replace("'", ""), text[slice(*match.span())]
    before, zipf, is_listed = match.string[: match.start()], commonness(word), _is_listed(word)
    if len(word) < 2 or _NOT_NAMES.fullmatch(word) or "\u4e00" <= word[0] <= "\u9fff":
        return False
    is_capitalized = typed[0].isupper() and not typed.isupper()
    starts_sentence = not before.strip() or before.rstrip()[-1] in ".?!¿¡\n"
    if _NAMES.search(before) or (is_capitalized and not starts_sentence):
        return zipf < _FUNCTION_ZIPF or word in _listed(_COMMON_LOCALES, "first_names") or word == "will"
    if not word.isascii():
        return (is_asked and len(before.split()) < 3) or word in _listed(_OTHER_LOCALES, "first_names")
    if is_asked and not before and word in ("will", "may"):
        return True
    if is_asked and zipf < (_FUNCTION_ZIPF if is_listed else _UNUSUAL_ZIPF):
        return True
    if word in _listed(_COMMON_LOCALES, "first_names") and zipf < _FUNCTION_ZIPF - 0.3:
        return True
    if _MAY_NAME.search(before) or _ACTS.match(match.string, match.end()):
        is_first_name = word in _listed(_OTHER_LOCALES, "first_names")
        return zipf < (_FUNCTION_ZIPF - 0.2 if is_first_name else _EVERYDAY_ZIPF if is_listed else _RARE_ZIPF)
    if is_listed or is_capitalized:
        return zipf < (_UNUSUAL_ZIPF if is_listed else _RARE_ZIPF)
    return zipf == 0 and len(word) > 3


def _are_adjacent(one: re.Match[str], other: re.Match[str]) -> bool:
    first, second = sorted((one, other), key=re.Match.start)
    return one.string[first.end() : second.start()] == " "


def _is_listed(word: str) -> bool:
    return any(
        word in _listed(locales, kind)
        for locales in (_COMMON_LOCALES, _OTHER_LOCALES)
        for kind in ("first_names", "last_names")
    )


@cache
def _listed(locales: tuple[str, ...], kind: str) -> frozenset[str]:
    providers = (import_module(f"faker.providers.person.{locale}").Provider for locale in locales)
    return frozenset(
        word
        for each in providers
        for name in (*getattr(each, kind), *getattr(each, kind.replace("_", "_romanized_"), ()))
        for word in fold(name).replace("'", "").split()
    )
