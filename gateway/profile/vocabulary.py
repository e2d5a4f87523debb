"""A profile's vocabulary: languages, abbreviations and danger cues."""

from typing import Literal, Self

from pydantic import model_validator

from gateway.profile.templates import Template, blanks_in
from gateway.util.model import Model


class Language(Model):
    name: str
    reviewed: bool = False  # someone who speaks it has checked the messages
    messages: dict[str, Template] = {}  # keyed by the English, so editing a message drops its translation
    glossary: dict[str, str] = {}

    @model_validator(mode="after")
    def _same_blanks(self) -> Self:
        for english, translation in self.messages.items():
            if blanks_in(english) != blanks_in(translation):
                raise ValueError(f"the translation of {english!r} must have the same blanks")
        return self


class Abbreviations(Model):
    texting: dict[str, str] = {}
    tty: dict[str, str] = {}
    emoji: dict[str, str] = {}
    cross_streets: tuple[str, ...] = ()  # street names next to which a single letter is also a street


class Cue(Model):
    label: str
    phrases: dict[str, tuple[str, ...]]  # grouped by language or any name, so a profile can add a group
    unless: tuple[str, ...] = ()
    mark: Literal["silent", "no_call"] | None = None
    reads_as: str | None = None  # the name of another cue to report this one as in `text911 read`
    type_codes: tuple[str, ...] = ()
