"""Writes a new agency's first profile. It extends no other agency's, so it inherits only the defaults."""

from pathlib import Path
from tempfile import TemporaryDirectory

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from gateway.errors import SetupError
from gateway.profile.load import PROFILE_FILE, load_profile, standard
from gateway.util.files import read_bytes, toml_value
from gateway.util.model import Model
from gateway.util.paths import CONFIG

_SHOWN_MESSAGES = ("greeting", "closing", "nonresponse", "media_refused")
_EXAMPLE_CODES = {
    "violence": ("ASSAULT", "Assault in progress"),
    "weapon": ("WEAPON", "Person with a weapon"),
    "robbery": ("ROBBERY", "Robbery in progress"),
    "intruder": ("BURGLARY", "Burglary in progress"),
    "crash": ("CRASH", "Vehicle crash"),
    "medical": ("MEDICAL", "Medical emergency"),
    "fire": ("FIRE", "Fire"),
    "self_harm": ("WELFARE", "Welfare check"),
}


class Answers(Model):
    name: str
    time_zone: str
    area: str
    how_received: str
    advised_on_transfer: bool
    refuse_media: bool
    priorities: tuple[int | str, ...]
    type_codes: Path | None
    advised: str
    fallback: str
    fire_name: str
    fire_phone: str = ""


def check_is_free(folder: Path) -> None:
    if (folder / PROFILE_FILE).exists():
        raise SetupError(f"{folder / PROFILE_FILE} already exists; edit it, or choose another folder")


def write_profile(folder: Path, answers: Answers) -> list[Path]:
    """Writes nothing unless the profile loads, and never replaces a file. Returns the profile's files."""
    files = _files(answers)
    with TemporaryDirectory() as trial:
        for name, content in files.items():
            Path(trial, name).write_bytes(content)
        try:
            load_profile(trial)
        except SetupError as error:
            raise SetupError(str(error).replace(str(Path(trial).resolve()), str(folder))) from None
    for name, content in files.items():
        if (folder / name).exists() and read_bytes(folder / name) != content:
            raise SetupError(f"{folder / name} already exists; move it away, or name it with --type-codes")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise SetupError(f"cannot write {folder}: {error.strerror}") from None
    return [folder / name for name in files]


def _files(answers: Answers) -> dict[str, bytes]:
    templates = Environment(
        loader=FileSystemLoader(CONFIG / "starter"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["toml"] = toml_value
    own = answers.type_codes
    table = f"type_codes{own.suffix.lower() if own else '.csv'}"
    values = dict(answers) | {
        "table": table,
        "has_own_table": own is not None,
        "examples": _EXAMPLE_CODES,
        "messages": {name: standard()["messages"][name]["text"] for name in _SHOWN_MESSAGES},
    }

    def render(name: str) -> bytes:
        return templates.get_template(f"{name}.jinja").render(values).encode()

    return {table: read_bytes(own) if own else render(table), PROFILE_FILE: render(PROFILE_FILE)}
