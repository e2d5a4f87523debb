"""The `profile new` command, which asks about an agency and writes its first profile."""

import shlex
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import click

from gateway.cli import options
from gateway.errors import SetupError
from gateway.profile.code_table import read_type_codes
from gateway.profile.hints import did_you_mean
from gateway.profile.model import known_zone
from gateway.profile.policy import LONGEST_HOW_RECEIVED
from gateway.profile.priorities import parse_priority
from gateway.profile.starter import Answers, check_is_free, write_profile
from gateway.profile.type_codes import canonical
from gateway.util import phones

_Earlier = Mapping[str, Any]


class _Question(NamedTuple):
    field: str
    text: str
    default: str | None = None  # None if an answer is required
    parse: Callable[[str, _Earlier], object] = lambda answer, _: answer
    metavar: str = "TEXT"

    @property
    def flag(self) -> str:
        return f"--{self.field.replace('_', '-')}"


def _how_received(answer: str, _: _Earlier) -> str:
    if len(answer) > LONGEST_HOW_RECEIVED:
        raise ValueError(f"the code must have at most {LONGEST_HOW_RECEIVED} characters")
    return answer


def _yes(answer: str, _: _Earlier) -> bool:
    if answer.lower() not in ("y", "yes", "true", "n", "no", "false"):
        raise ValueError(f"answer yes or no, not {answer!r}")
    return answer.lower() in ("y", "yes", "true")


def _table(answer: str, _: _Earlier) -> Path | None:
    if not answer:
        return None
    file = Path(answer).expanduser()
    with options.printed_warnings():
        read_type_codes(file, None)
    return file


def _priorities(answer: str, earlier: _Earlier) -> list[int | str]:
    parts = answer.split("," if "," in answer else None)
    found = [priority for each in parts if (priority := parse_priority(each.strip())) is not None]
    if len(set(found)) < len(parts):
        raise ValueError("list each priority once, such as 1,2,3 or E,P1,P2")
    if earlier["type_codes"]:
        read_type_codes(earlier["type_codes"], found)
    return found


def _code(answer: str, earlier: _Earlier) -> str:
    code = canonical(answer)
    if code == earlier.get("advised"):
        raise ValueError(f"{code} sends nobody, so it cannot also be the code for when no other fits")
    if earlier["type_codes"] and code not in (codes := read_type_codes(earlier["type_codes"], None).codes):
        raise ValueError(f"{code} is not in {earlier['type_codes']} ({did_you_mean(code, codes)})")
    return code


def _phone(answer: str, _: _Earlier) -> str:
    if answer and not phones.can_be_called(phones.normalize(answer)):
        raise ValueError(f"{answer!r} is not a phone number such as 916-555-0111")
    return answer


# Piped answers come in this order, so add new questions at the end.
_QUESTIONS = (
    _Question("name", "Your agency's name, as callers should read it"),
    _Question(
        "time_zone", "Time zone, such as America/Chicago", None, lambda zone, _: known_zone(zone), "ZONE"
    ),
    _Question("area", "The name of your city or county in your map's boundaries, if you know it", ""),
    _Question("how_received", "Your CAD's how-received code for a text", "TEXT", _how_received, "CODE"),
    _Question(
        "advised_on_transfer",
        "Enter an advised incident for a transfer to other police",
        "no",
        _yes,
        "yes|no",
    ),
    _Question("refuse_media", "Reply automatically that a picture did not go through", "yes", _yes, "yes|no"),
    _Question("type_codes", "A CSV or xlsx file of your type codes, if you have one", "", _table, "FILE"),
    _Question(
        "priorities", "Priorities, the most urgent first, such as E,P1,P2", "1,2,3", _priorities, "LIST"
    ),
    _Question("advised", "The type code that records a call and sends nobody", "ADV", _code, "CODE"),
    _Question("fallback", "The type code to use when no other fits", "OTHER", _code, "CODE"),
    _Question("fire_name", "The name of the center that dispatches fire and EMS, unless you do", ""),
    _Question("fire_phone", "That center's phone number", "", _phone, "NUMBER"),
)


@click.group()
def profile() -> None:
    """Write your agency's profile."""


@profile.command(
    params=[
        click.Option(
            [each.flag],
            metavar=each.metavar,
            help=f"{each.text}.{f'  [default: {each.default}]' if each.default else ''}",
        )
        for each in _QUESTIONS
    ]
)
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def new(folder: Path, **given: str | None) -> None:
    """Ask a few questions, and write a small, commented profile in DIR.

    Answers can also be piped, one to a line, in the order of the options below. An empty line takes the
    default. With both --name and --time-zone, nothing is asked, and the other options have their defaults.
    """
    check_is_free(folder)
    asks = any(given[each.field] is None for each in _QUESTIONS if each.default is None)
    answers: dict[str, Any] = {}
    for question in _QUESTIONS:
        flagged = given[question.field]
        if question.field == "fire_phone" and not answers["fire_name"]:
            if flagged:
                raise SetupError("--fire-phone requires --fire-name")
        elif flagged is None and asks and sys.stdin.isatty():
            answers[question.field] = _ask(question, answers)
        else:
            # A wrong piped answer is not asked again, since the next line answers the next question.
            answer = sys.stdin.readline() if flagged is None and asks else flagged or ""
            try:
                answers[question.field] = _parse(question, answer, answers)
            except (ValueError, SetupError) as error:
                raise SetupError(f"{question.flag}: {error}") from None
    table, file = write_profile(folder, Answers(**answers))
    click.echo(f"Wrote {file}. Read its messages to callers and its audit rules, and add your neighbors.")
    if answers["type_codes"] is None:
        click.echo(f"Wrote {table}, which has example codes. Replace them with your CAD's.")
    click.echo(
        f"Next, run text911 init --profile {shlex.quote(str(folder))}, or name the folder in the "
        "profile key of your text911.toml."
    )


def _ask(question: _Question, earlier: _Earlier) -> object:
    while True:
        answer = click.prompt(question.text, default=question.default, show_default=bool(question.default))
        try:
            return _parse(question, answer, earlier)
        except (ValueError, SetupError) as error:
            click.echo(f"error: {error}", err=True)


def _parse(question: _Question, answer: str, earlier: _Earlier) -> object:
    answer = answer.removeprefix("\ufeff").strip()
    if not answer and question.default is None:
        raise ValueError("an answer is required")
    if not answer.isprintable():
        raise ValueError(f"{answer!r} has a character that cannot be shown")
    return question.parse(answer or question.default or "", earlier)
