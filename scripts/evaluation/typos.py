"""Generates a street's name as someone might type it in a hurry."""

import re

_SPELLED = {
    "st": "street", "ave": "avenue", "blvd": "boulevard", "dr": "drive", "rd": "road", "ct": "court",
    "cir": "circle", "ln": "lane", "pl": "place", "pkwy": "parkway", "hwy": "highway", "way": "wy",
}  # fmt: skip
_DIRECTIONS = {"n": "north", "s": "south", "e": "east", "w": "west"}
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]
_KEYBOARD = "qwertyuiop asdfghjkl zxcvbnm"


def typed(street, random, *, bare):
    """`bare` is the probability of omitting the suffix. One in four long names gets a typo."""
    words = street.lower().split()
    suffix = words.pop() if len(words) > 1 and words[-1] in _SPELLED else None
    if len(words) > 1 and random.random() < 0.5:
        words[0] = _DIRECTIONS.get(words[0], words[0])
    if (number := re.fullmatch(r"(\d|10)[a-z]{2}", words[-1])) and random.random() < 0.3:
        words[-1] = _ORDINALS[int(number[1]) - 1]
    longest = max(words, key=len)
    if len(longest) >= 6 and longest.isalpha() and random.random() < 0.25:
        words[words.index(longest)] = _typo(longest, random)
    if suffix and random.random() >= bare:
        words.append(random.choice([suffix, suffix, f"{suffix}.", _SPELLED[suffix]]))
    return random.choice([str.lower, str.lower, str.lower, _capitalized, str.upper])(" ".join(words))


def _capitalized(name):
    return " ".join(word.capitalize() for word in name.split())


def _typo(word, random):
    at = random.randrange(1, len(word) - 1)
    key = _KEYBOARD.index(word[at])
    neighbor = random.choice((_KEYBOARD[key - 1 : key] + _KEYBOARD[key + 1 : key + 2]).strip())
    middles = word[at + 1], word[at + 1] + word[at], word[at] + word[at : at + 2], neighbor + word[at + 1]
    return word[:at] + random.choice(middles) + word[at + 2 :]
