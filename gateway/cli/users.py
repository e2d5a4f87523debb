"""The `user` commands, which manage accounts."""

import asyncio
import sys
from contextlib import aclosing
from pathlib import Path
from typing import get_args

import click

from gateway.auth.accounts import Accounts
from gateway.cli import options
from gateway.directive.actors import Actor, Role
from gateway.settings import Setup

_ADVISED_LENGTH = 12


@click.group()
def user() -> None:
    """Manage accounts."""


@user.command()
@click.argument("name")
@click.option("--role", type=click.Choice(get_args(Role)), required=True)
@click.option("--agency", metavar="ID", help="An agency with a desk here.  [default: the profile's own]")
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input, not a prompt.")
@options.config
def add(name: str, role: Role, agency: str | None, password_stdin: bool, config: Path) -> None:
    """Add a user."""
    setup = Setup.read(config)
    actor = Actor(name=name, role=role, agency=agency or setup.profile.agency)
    if password_stdin:
        password = sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")
    else:
        password = click.prompt("Password", hide_input=True, confirmation_prompt=True)

    async def run() -> None:
        async with aclosing(setup.open_database()) as database:
            await Accounts(database, setup.profile).add(actor, password)

    asyncio.run(run())
    click.echo(f"Added {name}: {role}, {setup.profile.agencies[actor.agency].name}.")
    if len(password) < _ADVISED_LENGTH:
        options.warn([f"a password of under {_ADVISED_LENGTH} characters is easy to guess"])
