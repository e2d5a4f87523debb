"""Loads a profile, which overrides the one named in `extends` and, last, config/standard.toml."""

from collections.abc import Mapping
from functools import cache, reduce
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from gateway.errors import SetupError
from gateway.profile.code_table import FIELDS, read_type_codes
from gateway.profile.model import Incidents, Profile
from gateway.profile.templates import blanks_in
from gateway.util.columns import Columns
from gateway.util.files import read_toml
from gateway.util.model import explain
from gateway.util.paths import CONFIG

_FILE = "profile.toml"
_STANDARD = (
    "standard.toml",
    "abbreviations.toml",
    "cues.toml",
    "natures.toml",
    "replies.toml",
    "audit.toml",
    "languages/*.toml",
)
_ALWAYS_FILLED = {"agency", "caller"}


def shipped_profiles() -> list[str]:
    return sorted(path.parent.name for path in CONFIG.glob(f"*/{_FILE}"))


def load_profile(name: str, *, beside: Path = Path(), overrides: Mapping[str, Any] | None = None) -> Profile:
    """`name` is a shipped profile, or a folder relative to `beside`."""
    file = _find(name, beside)
    standard = _standard()
    data = _merged(_merged(standard, _layers(file, ())), overrides or {})
    table = data.get("type_codes")
    if not isinstance(table, Path):
        raise SetupError(f"{file}: type_codes must name a CSV or xlsx file")
    try:
        incidents = Incidents.model_validate(data["incidents"])
    except ValidationError as error:
        raise SetupError(f"{file}: in [incidents], {explain(error)}") from None
    named = data.pop("type_code_columns", {})
    if not isinstance(named, dict) or named.keys() - FIELDS:
        raise SetupError(f"{file}: the keys of [type_code_columns] are {', '.join(FIELDS)}")
    chosen: Columns = {field: (str(heading),) for field, heading in named.items()}
    codes = read_type_codes(table, [priority.value for priority in incidents.priorities], chosen).codes
    try:
        profile = Profile.model_validate(data | {"type_codes": codes})
    except ValidationError as error:
        raise SetupError(f"{file}: {explain(error)}") from None
    _check_against_standard(file, profile, standard)
    return profile


@cache
def _standard() -> dict[str, Any]:
    files = (file for pattern in _STANDARD for file in sorted(CONFIG.glob(pattern)))
    return reduce(_merged, map(read_toml, files), {})


def _find(name: str, beside: Path) -> Path:
    file = (CONFIG if name in shipped_profiles() else beside) / name / _FILE
    if not file.is_file():
        shipped = ", ".join(shipped_profiles())
        raise SetupError(f"profile {name!r} is neither shipped ({shipped}) nor a folder with a {_FILE}")
    return file.resolve()


def _layers(file: Path, visited: tuple[Path, ...]) -> dict[str, Any]:
    if file in visited:
        raise SetupError(f"{file}: the profile extends itself")
    data = read_toml(file)
    if isinstance(data.get("type_codes"), str):
        data["type_codes"] = file.parent / data["type_codes"]
    if parent := data.pop("extends", None):
        return _merged(_layers(_find(str(parent), file.parent), (*visited, file)), data)
    return data


def _merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Tables merge key by key; anything else is replaced."""
    merged = dict(base)
    for key, value in overrides.items():
        both_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _merged(merged[key], value) if both_tables else value
    return merged


def _check_against_standard(file: Path, profile: Profile, standard: Mapping[str, Any]) -> None:
    """Checks that the profile uses the standard's keys, and needs no blanks that the code cannot fill."""
    for table, names in (("rules", profile.rules), ("prompts", profile.prompts)):
        if unknown := names.keys() - standard[table].keys():
            raise SetupError(f"{file}: unknown key {table}.{min(unknown)}")
    for name, original in standard["messages"].items():
        available = _ALWAYS_FILLED | blanks_in(original.get("otherwise", original["text"]))
        wording = profile.messages[name]
        if missing := blanks_in(wording.otherwise or wording.text) - available:
            raise SetupError(f"{file}: messages.{name} needs an `otherwise` without {{{min(missing)}}}")
