"""The commands that examine the record."""

import sys
from pathlib import Path

import click

from gateway.audit import integrity
from gateway.basics.errors import SetupError
from gateway.cli import options
from gateway.settings import Setup
from gateway.store import schema
from gateway.store.chain import Chain
from gateway.store.engine import at_one_moment, is_missing, open_engine


@click.group()
def audit() -> None:
    """Examine the stored record."""


@audit.command()
@options.config
def verify(config: Path) -> None:
    """Check every session against its hash chain. Exits 1 and names each that was altered."""
    setup = Setup.read(config)
    if is_missing(setup.database) or not schema.is_current(engine := open_engine(setup.database)):
        raise SetupError("database: it is missing or not yet migrated; run text911 serve first")
    checked = failed = 0
    with at_one_moment(engine).connect() as connection:
        for session_id, problem in integrity.verify(
            connection, Chain(setup.settings.secret_key.get_secret_value())
        ):
            checked += 1
            if problem:
                failed += 1
                click.echo(f"session {session_id}: {problem}")
    click.echo(f"Sessions checked: {checked}. Altered: {failed}.")
    sys.exit(1 if failed else 0)
