"""Locates the bundled profiles and the example settings."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent

# A wheel carries config/ inside the package; a checkout has it alongside.
CONFIG = _PACKAGE / "config" if (_PACKAGE / "config").is_dir() else _PACKAGE.parent / "config"
