"""Loads a profile, which overrides the one named in `extends` and, last, config/standard.toml."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache, reduce
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from gateway.errors import SetupError
from gateway.profile.code_table import FIELDS, read_type_codes
from gateway.profile.hints import did_you_mean
from gateway.profile.model import Incidents, Profile
from gateway.profile.problems import explain_problems
from gateway.profile.templates import blanks_in
from gateway.profile.type_codes import TypeCode
from gateway.util.columns import Columns
from gateway.util.files import read_toml
from gateway.util.paths import CONFIG

PROFILE_FILE = "profile.toml"
_STANDARD = (
    "standard.toml",
    "abbreviations.toml",
    "cues.toml",
    "natures.toml",
    "replies.toml",
    "routine_calls.toml",
    "audit.toml",
    "languages/*.toml",
)
_ALWAYS_FILLED = {"agency", "caller"}
_REMOVABLE = ("agencies", "playbooks", "reference")


def shipped_profiles() -> list[str]:
    return sorted(path.parent.name for path in CONFIG.glob(f"*/{PROFILE_FILE}"))


def hidden_folder_warnings(name: str, beside: Path) -> Iterator[str]:
    local = beside / name / PROFILE_FILE
    if local.is_file() and local.resolve() != _find(name, beside):
        yield (
            f"the included profile {name} is in use, and your folder {local.parent} is ignored; "
            f'to use the folder, set profile = "./{name}"'
        )


def load_profile(name: str, *, beside: Path = Path(), overrides: Mapping[str, Any] | None = None) -> Profile:
    """`name` is a shipped profile, or a folder relative to `beside`."""
    file = _find(name, beside)
    data = _merged(_layers(file, ()), overrides or {})
    columns = data.pop("type_code_columns", {})
    if "type_codes" in data:
        data["type_codes"] = _type_codes(file, data, columns)
    try:
        profile = Profile.model_validate(data)
    except ValidationError as error:
        raise SetupError(f"{file}: {explain_problems(error)}") from None
    _check_against_standard(file, profile)
    return profile


def _type_codes(file: Path, data: Mapping[str, Any], columns: object) -> dict[str, TypeCode]:
    if not isinstance(data["type_codes"], Path):
        raise SetupError(
            f'{file}: type_codes must name a CSV or xlsx file (example: type_codes = "codes.csv")'
        )
    if not isinstance(columns, dict) or columns.keys() - FIELDS:
        raise SetupError(f"{file}: the keys of [type_code_columns] are {', '.join(FIELDS)}")
    try:
        priorities = Incidents.model_validate(data["incidents"]).priority_values
    except ValidationError:
        return {}  # validating the whole profile reports this, along with every other problem
    chosen: Columns = {field: (str(heading),) for field, heading in columns.items()}
    return read_type_codes(data["type_codes"], priorities, chosen).codes


@cache
def standard() -> dict[str, Any]:
    files = (file for pattern in _STANDARD for file in sorted(CONFIG.glob(pattern)))
    return reduce(_merged, map(read_toml, files), {})


def _find(name: str, beside: Path) -> Path:
    file = (CONFIG if name in shipped_profiles() else beside) / name / PROFILE_FILE
    if not file.is_file():
        shipped = ", ".join(shipped_profiles())
        raise SetupError(
            f"profile {name!r} is neither shipped ({shipped}) nor a folder with a {PROFILE_FILE}"
        )
    return file.resolve()


def _layers(file: Path, visited: tuple[Path, ...]) -> dict[str, Any]:
    if file in visited:
        raise SetupError(f"{file}: the profile extends itself")
    data = _read(file)
    if isinstance(data.get("type_codes"), str):
        data["type_codes"] = file.parent / data["type_codes"]
    parent = data.pop("extends", None)
    base = _layers(_find(str(parent), file.parent), (*visited, file)) if parent else standard()
    return _without_removed(file, _merged(base, data), base)


def _read(file: Path) -> dict[str, Any]:
    try:
        return read_toml(file)
    except SetupError as error:
        if not isinstance(error.__context__, tomllib.TOMLDecodeError):
            raise
        raise SetupError(
            f"{error}; write each key and [table] once, on its own line, and put text in quotes "
            '(example: time_zone = "America/Chicago")'
        ) from None


def _without_removed(file: Path, data: dict[str, Any], base: Mapping[str, Any]) -> dict[str, Any]:
    """TOML has no null, so `false` removes an inherited entry."""
    for table in _REMOVABLE:
        if not isinstance(entries := data.get(table), dict):
            continue
        kept, inherited = (
            {name: each for name, each in entries.items() if each is not False},
            base.get(table, {}),
        )
        if unknown := [name for name in entries if name not in kept and name not in inherited]:
            raise SetupError(
                f"{file}: {table}.{unknown[0]} = false removes nothing; "
                f"the inherited ones are: {', '.join(inherited) or 'none'}"
            )
        data[table] = kept
    return data


def _merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Tables merge key by key; anything else is replaced."""
    merged = dict(base)
    for key, value in overrides.items():
        both_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _merged(merged[key], value) if both_tables else value
    return merged


def _check_against_standard(file: Path, profile: Profile) -> None:
    """Checks that the profile uses the standard's keys, and needs no blanks that the code cannot fill."""
    for table, names in (("rules", profile.rules), ("prompts", profile.prompts)):
        if unknown := names.keys() - standard()[table].keys():
            hint = did_you_mean(min(unknown), standard()[table])
            raise SetupError(f"{file}: unknown key {table}.{min(unknown)} ({hint})")
    for name, original in standard()["messages"].items():
        available = _ALWAYS_FILLED | blanks_in(original.get("otherwise", original["text"]))
        wording = profile.messages[name]
        if missing := blanks_in(wording.otherwise or wording.text) - available:
            raise SetupError(f"{file}: messages.{name} needs an `otherwise` without {{{min(missing)}}}")
