"""Finds the columns that hold a house number and a street, in any county's naming.

The values say what kind of thing a column holds. The heading chooses among columns of one kind, such as the
site's address and the owner's. The patterns for headings come from the sources that OpenAddresses lists.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from gateway.gis import street_words as words
from gateway.gis.route_types import is_route_type
from gateway.location import vocabulary as v
from gateway.util.columns import Column

# Another address than this place's, or another name for its street.
_ANOTHER = (
    r"mail|own|bill|taxp|grant|pstl|buyer|seller|contact|^tp|^m(add|st|hou|num|dir)|^(alt|old|prev|former|orig|aka)"
    r"|(alt|old|prev)$|alias|legacy|^lst|^lgcy|cross|^x_?st|^(from|to)(st|rd|road)|^[ft]street"
)
_SITE = r"sit|prop|phys|loc|911|prem|parc"
_NOT_A_NUMBER = (
    r"(?<!gr)id\d*$|^[fo]id|zip|post|apn|pin|parcel(n|$)|parno|acc|year|yr|esn|unit|apt|suite|floor|room|lot"
    r"|block|book|page|map|code|val(?!ue$)|price|area|acre|len|sqft|dist|ward|zone|tract|fips|phone|elev|seg|suf|sfx|frac|sub"
)
_NUMBER = r"num|nbr|nmbr|no\d?$|^(a|h|sa|hs|addrh|pa)n$|hous|hse|add|adr|struct|civic"
_NOT_A_STREET = (
    r"city|town|muni|comm|county|cnty|state|country|zip|place|juris|msag(c|$)|subd|legal|desc|note|unit|apt"
    r"|build|bldg|landm|lmk|business|edit|user|creat|updat|source|status|agency|class|zon|(?<!ho)use|neighb|school"
    r"|^(co|po|ctu|first|last)name|^a\d|(?<!name)id$|surf|maint|date"
)
_STREET = (
    r"str(?!uc|ic)|road|st(nam|nm|n$|full)|^(full)?(st|rd)(n|$)|(rd|st)nam|fe(a)?n|fullst|^fsn|addrsn|thoro"
)
_NAME = r"nam|nm|label"
BEFORE = r"pre(?!m[si])|pfx|prfx|^(prd|prm|prt|stp)$|dirp$"
AFTER = r"pos(t|dir|typ|mod)|suf|sfx|^(pod|pom|sts)$|dirs$"
_PART = r"dir|pre(fix|typ|mod|sep)|suf|sfx|pos(t)?(typ|mod)|(st|str|street|road|rd|name)ty"
_NOT_A_PART = (
    r"unit|apt|sub|floor|bld|build|side|parity|state|city|travel|oneway|flag|flg|status|offset|class|facing|(?<!ho)use"
    r"|(num|nbr|number|house|hse|hn|san)(pre|suf|sfx)|^(pre+)(add|num)|frac|half|place|point|struct|zon|^a\d"
    r"|^(wing|section|row|seat|room|subsite|addtlloc)$"
)
_OF_NUMBER = r"(num|nbr|number|no|house|hse|hn|san)"
_NUMBER_SUFFIX = (
    rf"^(?!.*(unit|apt|parcel|route|rte|zip)).*({_OF_NUMBER}(suf|sfx|ext|alpha|letter)|frac|half)|^hns$"
)
_NOT_A_SUFFIX = r"unit|apt|suite|bld|build|floor|side|parity|status|flag|class|type|zon|code|(?<!ho)use"
_SURE = 0.8
_FEW = 6  # different values


class Unsure(Exception):
    """The field could not be worked out. The message names the columns in question."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def own(columns: Sequence[Column]) -> list[Column]:
    return [each for each in columns if not each.is_named(_ANOTHER)]


def full_address(columns: Sequence[Column]) -> Column | None:
    found = [each for each in columns if each.share(words.is_address) >= 0.6 and not each.is_named("desc")]

    def rank(column: Column) -> tuple[bool, bool]:
        return column.is_named(_SITE), column.name in ("address", "fulladdress", "fulladdr")

    def same(one: str, other: str) -> bool:
        return words.split_address(one)[0] == words.split_address(other)[0]

    return _best("address", own(found), rank, same)


def is_the_places(address: Column, columns: Sequence[Column]) -> bool:
    """Whether a whole address is the row's own, and not its owner's under a heading that does not say so."""
    if address.is_named(_SITE):
        return True
    states = (
        each for each in columns if 0 < each.position - address.position <= 3 and each.is_named("^st(ate)?$")
    )
    if any(each.variety > 1 and not kind_of_part(each) for each in states):
        raise Unsure("address", f"{address.heading} is in several states, so it may be a mailing address")
    others = [each for each in columns if each is not address]
    try:
        parts = street(others, None)
        number = house_number(others, None, parts)
    except Unsure:
        return True
    if not (parts and number and number.variety > 1):
        return True
    agreed = number.agreement(address, lambda cell, whole: _same_number(cell, words.split_address(whole)[0]))
    if agreed is None or agreed >= 0.5:
        return True
    if number.is_named(_SITE):
        return False
    if any((each.agreement(address, _is_within) or 0) >= _SURE for each in parts):
        return True
    raise Unsure("address", f"{address.heading} disagrees with {number.heading}")


def house_number(
    columns: Sequence[Column], address: Column | None, street: Sequence[Column]
) -> Column | None:
    found = [
        each
        for each in columns
        if each.share(lambda cell: words.house_number(cell) is not None) >= 0.5
        and each not in street
        and not each.is_named(_ANOTHER)
    ]

    def is_in_address(column: Column) -> bool:
        agreed = address and column.agreement(
            address, lambda cell, whole: _same_number(cell, words.split_address(whole)[0])
        )
        return (agreed or 0) >= _SURE

    def is_named(column: Column) -> bool:
        return column.is_named(_NUMBER) and not column.is_named(_NOT_A_NUMBER) and not _counts_rows(column)

    def leads_the_street(column: Column) -> bool:
        is_next = bool(street) and 0 < min(each.position for each in street) - column.position <= 2
        return (
            is_next
            and not (column.is_named(_NOT_A_NUMBER) or _counts_rows(column))
            and column.variety >= _FEW
        )

    def rank(column: Column) -> tuple[bool, ...]:
        says_house = column.is_named(r"hous|hse|add|adr|st(r|reet)?n|^number$")
        # A unit's column has numbers too, but few, and the same ones again and again.
        is_varied = column.variety >= max(each.variety for each in likely) / 3
        return is_in_address(column), is_varied, is_named(column), column.is_named(_SITE), says_house

    likely = [each for each in found if is_in_address(each) or is_named(each) or leads_the_street(each)]
    best = _best("number", likely, rank, _same_number)
    richer = (each for each in found if best and each.variety > 5 * best.variety and not _counts_rows(each))
    if (
        best
        and best.variety < _FEW
        and (other := next((each for each in richer if not each.is_named(_NOT_A_NUMBER)), None))
    ):
        raise Unsure("number", f"the number could be in {best.heading} or in {other.heading}")
    return best


def number_prefix(columns: Sequence[Column]) -> list[Column]:
    return [
        each for each in own(columns) if each.values and each.is_named(f"{_OF_NUMBER}(pre(fix)?|pr?fx)$")
    ][:1]


def number_suffix(columns: Sequence[Column], number: Column) -> list[Column]:
    """The columns with the B of 14B: alone, or in a fuller copy of the number."""

    def is_fuller(column: Column) -> bool:
        return (column.agreement(number, _same_number) or 0) >= _SURE and column.share(
            words.number_suffix
        ) > 0

    def is_suffix(column: Column) -> bool:
        is_next = column.position == number.position + 1 and not column.is_named(_NOT_A_SUFFIX)
        is_sparse = len(column.values) < len(column.cells) or column.variety > 1
        looks_so = column.share(words.is_number_suffix) >= _SURE and column.share(words.is_direction) < _SURE
        is_named = column.is_named(_NUMBER_SUFFIX) and column.share(words.is_type) < _SURE
        return is_named or (looks_so and (column.is_named("suf|sfx") or (is_next and is_sparse)))

    usable = [each for each in own(columns) if each.values and each is not number]
    return [each for each in usable if is_suffix(each)] or [each for each in usable if is_fuller(each)][:1]


def street(columns: Sequence[Column], address: Column | None) -> list[Column]:
    """The columns that together spell a street's name, in order."""
    # A file may have only the NENA model's legacy fields.
    for usable in (own(columns), [each for each in columns if each.is_named("^lst|legacy")]):
        if name := _street_name(usable, address):
            parts = with_parts(name, usable, address)
            _check_for_a_dropped_type(parts, columns)
            return parts
    return []


def _check_for_a_dropped_type(parts: Sequence[Column], columns: Sequence[Column]) -> None:
    """Without its type, 10th St cannot be told from 10th Ave."""
    names = [" ".join(filter(None, cells)) for cells in zip(*(each.cells for each in parts), strict=True)]
    if sum(map(words.has_type, names)) < sum(map(bool, names)) / 3:
        for each in columns:
            is_named = each.is_named(r"(st|str|street)(suffix|sfx|type)(code|cd|id)?$") and each.variety > 1
            if (
                each not in parts
                and not is_route_type(each)
                and (is_named or (each.variety > 2 and each.share(words.is_type) >= _SURE))
            ):
                raise Unsure("street", f"{each.heading} looks like part of a street's name")


def has_more(address: Column | None, street: Sequence[Column]) -> bool:
    """Whether the whole address often has a type or direction that the street's columns lack."""
    if address is None:
        return False
    rows = zip(address.cells, *(each.cells for each in street), strict=True)
    missing = [
        set(_plain(words.split_address(whole)[1]).split()) - set(_plain(" ".join(parts)).split())
        for whole, *parts in rows
        if whole and any(parts)
    ]
    return (
        sum(any(word in v.SUFFIXES or word in v.DIRECTIONS for word in each) for each in missing)
        > len(missing) / 20
    )


def with_parts(name: Column, columns: Sequence[Column], address: Column | None) -> list[Column]:
    slots: dict[int, Column] = {0: name}
    parts = [(each, kind) for each in columns if each is not name and (kind := kind_of_part(each))]
    # A column whose heading says where it goes has the first claim on that place.
    for part, kind in sorted(parts, key=lambda each: not each[0].is_named(f"{BEFORE}|{AFTER}|{_STREET}")):
        says_where = part.is_named(f"{BEFORE}|{AFTER}")
        if any(holds(each, part) for each in slots.values() if each is name or not says_where):
            continue
        if kind == "type" and not says_where and _is_a_class(part, slots, [each for each, _ in parts]):
            continue
        if address and part.agreement(address, _is_within) == 0 and not part.is_named(_PART):
            continue
        slot = _slot(part, kind, name, address, slots)
        if slot in slots and not holds(slots[slot], part):
            raise Unsure(
                "street",
                f"{part.heading} looks like part of a street's name, but so does {slots[slot].heading}",
            )
        slots.setdefault(slot, part)
    return [slots[slot] for slot in sorted(slots)]


def _is_a_class(part: Column, slots: dict[int, Column], parts: Sequence[Column]) -> bool:
    """Whether a column such as ROAD_TYPE says what kind of road it is, and is not part of the name."""
    if not part.is_named("ty") or part.share(words.is_modifier) >= _SURE:
        return False
    rows = zip(part.cells, *(slots[slot].cells for slot in sorted(slots)), strict=True)
    names = [" ".join(filter(None, cells)) for cell, *cells in rows if cell]
    if sum(map(words.has_type, names)) >= _SURE * len(names):
        return True
    return has_unknown_types(part) and any(each.share(words.is_type) >= _SURE for each in parts)


def has_unknown_types(column: Column) -> bool:
    return column.share(lambda cell: words.is_type(cell) or words.is_leading_type(cell)) < 0.2


def _street_name(columns: Sequence[Column], address: Column | None) -> Column | None:
    found = [
        each
        for each in columns
        if each.share(words.is_name) >= 0.6
        and each.share(str.isdecimal) < 0.9
        and not is_route_type(each)
        and (
            each.variety >= min(_FEW, len(each.values) / 4)
            or each.is_named("^(st|street|full)?name$|street$")
        )
        and not (kind_of_part(each) and (each.is_named(_PART) or not each.is_named(f"{_NAME}|^street$")))
    ]

    def is_in_address(column: Column) -> bool:
        agreed = address and column.agreement(
            address, lambda cell, whole: _is_within(cell, words.split_address(whole)[1])
        )
        return (agreed or 0) >= _SURE

    def is_whole(column: Column) -> bool:
        return column.share(words.has_type) >= 0.5

    def is_named(column: Column) -> bool:
        return column.is_named(_STREET) and not column.is_named(f"{_NOT_A_STREET}|{_PART}")

    def is_among_parts(column: Column) -> bool:
        return any(abs(each.position - column.position) == 1 and kind_of_part(each) for each in columns)

    def is_likely(column: Column) -> bool:
        if is_in_address(column) or is_named(column):
            return True
        has_types = any(kind_of_part(each) == "type" for each in columns)
        is_name = column.is_named(_NAME) and (
            has_types or (column.name in ("name", "fullname") and not address)
        )
        return not column.is_named(_NOT_A_STREET) and (is_whole(column) or is_name or is_among_parts(column))

    def rank(column: Column) -> tuple[bool, ...]:
        is_filled = len(column.values) >= max(len(each.values) for each in likely) / 2
        return (
            is_filled,
            is_in_address(column),
            is_whole(column),
            is_named(column),
            column.is_named(_SITE),
            column.is_named(_NAME),
            is_among_parts(column),
        )

    likely = [each for each in found if is_likely(each)]
    return _best("street", likely, rank, lambda one, other: _is_within(one, other) or _is_within(other, one))


def kind_of_part(column: Column) -> str | None:
    if not column.values or (
        column.is_named(_NOT_A_PART) and not column.is_named("^(street|road|situs)(pre|post)")
    ):
        return None
    if is_route_type(column) or (
        column.share(words.is_number_suffix) >= _SURE
        and column.share(words.is_direction) < 0.5
        and column.is_named("suf|sfx")
    ):
        return None
    is_named = column.is_named(f"{_PART}|{BEFORE}|{AFTER}")
    # A column that is nearly always "N" is a yes-or-no flag, and one that is always "CT" is the state.
    commonest, count = Counter(column.values).most_common(1)[0]
    is_no = commonest == "n" and count >= max(_FEW, 0.9 * len(column.values))
    is_constant = (is_no or count > _SURE * len(column.cells)) and len(commonest) <= 2 and not is_named
    if is_constant and (words.is_direction(commonest) or (column.variety == 1 and column.name != "type")):
        return None
    least = 0.5 if is_named else _SURE
    if column.share(words.is_direction) >= (least if is_named else 0.95) and "y" not in column.values:
        return "direction"
    if column.share(words.is_separator) >= least:
        return "separator"
    if column.is_named("mod|prm$|pom$|q$") and column.is_named(f"{BEFORE}|{AFTER}"):
        return "modifier"
    if column.share(lambda cell: words.is_type(cell) or words.is_leading_type(cell)) >= least:
        return "type"
    if column.share(words.is_modifier) >= least:
        return "modifier"
    is_surely_named = (
        column.is_named(_STREET) and column.is_named(_PART) and column.share(str.isalpha) > _SURE
    )
    # "Road type" may be a class, such as "paved", so the values must be as short as abbreviations.
    is_short = column.share(lambda cell: len(cell) <= 4) > _SURE
    return "type" if is_surely_named and (is_short or column.is_named("suf|sfx|post?typ")) else None


# The place of each kind of part, before and after the name. This is the order of the NENA model.
_SLOTS = {"modifier": (-4, 3), "direction": (-3, 2), "type": (-2, 1), "separator": (-1, -1)}


def _slot(part: Column, kind: str, name: Column, address: Column | None, taken: dict[int, Column]) -> int:
    before, after = _SLOTS[kind]
    leads = leads_in(address, part, name) if address else None
    if leads is None and part.is_named(BEFORE) != part.is_named(AFTER):
        leads = part.is_named(BEFORE)
    if leads is None and kind == "type":
        leads = part.share(words.is_leading_type) >= max(_SURE, part.share(words.is_type)) and (
            part.position < name.position or after in taken
        )
    if leads is None:
        # Most directions lead, so one trails only if its column closely follows the name's.
        follows = 0 < part.position - name.position <= 3
        leads = after in taken or (before not in taken and not follows)
    return before if leads else after


def leads_in(address: Column, part: Column, name: Column) -> bool | None:
    """Whether the whole address has the part before the name."""

    def orders() -> Iterator[bool]:
        for whole, piece, core in zip(address.cells, part.cells, name.cells, strict=True):
            head, found, tail = _plain(whole).partition(_plain(core))
            if piece and core and found and _is_within(piece, head) != _is_within(piece, tail):
                yield _is_within(piece, head)

    votes = list(orders())
    return sum(votes) > len(votes) / 2 if votes else None


def holds(whole: Column, part: Column) -> bool:
    """Whether `part` adds nothing, as a type does beside a whole name, or "ST" beside "Street"."""
    pairs = [(piece, cell) for piece, cell in zip(part.cells, whole.cells, strict=True) if piece]
    return sum(_is_within(*pair) or _abbreviates(*pair) for pair in pairs) >= _SURE * len(pairs)


def _abbreviates(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return (
        words.is_type(long) and bool(short) and re.match(".*".join(map(re.escape, short)), long) is not None
    )


def _is_within(part: str, whole: str) -> bool:
    return _plain(part) in _plain(whole)


def _plain(cell: str) -> str:
    spelled = (v.SUFFIXES.get(word) or v.DIRECTIONS.get(word, word) for word in re.findall(r"\w+", cell))
    return f" {' '.join(spelled)} "


def _same_number(one: str, other: str) -> bool:
    return words.house_number(one) == words.house_number(other)


def _counts_rows(column: Column) -> bool:
    numbers = sorted(int(each) for each in column.values if each.isdecimal())
    steps = [second - first for first, second in pairwise(numbers)]
    return len(steps) >= 10 and numbers[0] <= 1 and 0 not in steps and steps.count(1) >= 10


def _best(
    field: str,
    columns: Sequence[Column],
    rank: Callable[[Column], tuple[bool, ...]],
    same: Callable[[str, str], bool],
) -> Column | None:
    """The column of the highest rank, unless another of that rank says something different."""
    if not columns:
        return None
    best = max(columns, key=lambda each: (rank(each), len(each.values), sum(map(len, each.values))))
    for other in columns:
        agreed = best.agreement(other, same)
        if rank(other) == rank(best) and agreed is not None and agreed < _SURE:
            raise Unsure(field, f"the {field} could be in {best.heading} or in {other.heading}")
    return best
