"""Options and messages that several commands share."""

from collections.abc import Iterable
from pathlib import Path

import click

SETTINGS_FILE = "text911.toml"
NO_DATABASE = "database: it is missing or not yet migrated; run text911 serve first"

config = click.option(
    "--config",
    type=click.Path(path_type=Path),
    default=SETTINGS_FILE,
    show_default=True,
    help="The settings file.",
)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)


columns = click.option(
    "--column",
    "columns",
    metavar="FIELD=NAME",
    multiple=True,
    help="Read a field from the column with this heading. May be repeated.",
)
