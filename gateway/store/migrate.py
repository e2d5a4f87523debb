"""Brings a database to today's schema."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine, func, select
from sqlalchemy.exc import DBAPIError

from gateway.errors import SetupError
from gateway.store.engine import cause_of, for_writing

_SCRIPTS = str(Path(__file__).parent / "migrations")
_LOCK = 911  # any number will do, if every node uses the same


def migrate(engine: Engine) -> None:
    try:
        with for_writing(engine).begin() as connection:
            upgrade(connection)
    except DBAPIError as error:
        raise SetupError(f"database: {cause_of(error)}") from None


def upgrade(connection: Connection) -> None:
    """Runs inside the connection's transaction."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))
    if not _is_current(connection):
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", _SCRIPTS.replace("%", "%%"))
        command.upgrade(config, "head")


def is_current(engine: Engine) -> bool:
    try:
        with engine.connect() as connection:
            return _is_current(connection)
    except DBAPIError as error:
        raise SetupError(f"database: {cause_of(error)}") from None


def _is_current(connection: Connection) -> bool:
    scripts = ScriptDirectory(_SCRIPTS)
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision and revision not in {script.revision for script in scripts.walk_revisions()}:
        raise SetupError(f"database: its schema ({revision}) is from a later text911; upgrade this one")
    return revision == scripts.get_current_head()
