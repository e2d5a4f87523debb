"""The `text911` command."""

import gc
import io
import logging
import sys

import click

from gateway.basics.errors import Rejection, SetupError
from gateway.cli import audit, gis, read, run, setup, users
from gateway.store.database import DatabaseDown


@click.group(
    commands=[
        run.demo,
        run.serve,
        setup.init,
        setup.check,
        setup.codes,
        users.user,
        gis.gis,
        read.read,
        audit.audit,
    ]
)
@click.version_option(package_name="text911-gateway")
def text911() -> None:
    """A Text-to-911 gateway. To see it work, start with: text911 demo"""


def main() -> None:
    gc.freeze()  # or every full collection, and the exit, would look through all the libraries again
    # Not INFO: at that level the HTTP and Twilio libraries log phone numbers.
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        text911(prog_name="text911")
    except (SetupError, Rejection, DatabaseDown) as error:
        sys.exit(f"error: {' '.join(str(error).split())}")
