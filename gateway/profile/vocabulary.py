"""The words that an agency's gateway knows: languages, abbreviations and danger cues."""

from typing import Literal, Self

from pydantic import model_validator

from gateway.profile.templates import Template, blanks_in
from gateway.util.model import Model


class Language(Model):
    name: str
    reviewed: bool = False  # someone who speaks it has checked the messages
    messages: dict[str, Template] = {}  # by their English, so that a changed message loses its translation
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
    cross_streets: tuple[str, ...] = ()  # named ones, beside which a lone letter is a street too


class Cue(Model):
    label: str
    phrases: dict[str, tuple[str, ...]]  # in lists by language, or by any name, so that a profile can add one
    unless: tuple[str, ...] = ()
    mark: Literal["silent", "no_call"] | None = None
    reads_as: str | None = None  # its name in a reading, if that is another cue's
    type_codes: tuple[str, ...] = ()
