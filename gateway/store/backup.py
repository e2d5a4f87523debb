"""A backup is a SQLite file of every table at one moment, so it restores into either kind of database."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import URL, Connection, Engine, MetaData, func, select

from gateway.errors import SetupError
from gateway.store import tables as t
from gateway.store.engine import for_snapshot_reads, for_writing, open_engine
from gateway.store.migrate import migrate
from gateway.store.repositories import site_facts
from gateway.util.clock import utc_now
from gateway.util.files import sync_folder

_ROWS_AT_ONCE = 1000
_SQLITE_MARK = b"SQLite format 3\0"
# Rows that a database has before anyone has used it.
_SEEDED_TABLES = (t.register_head, t.profiles, t.site_facts)


def back_up(source: Connection, file: Path) -> int:
    """Writes the file atomically. Returns the number of sessions."""
    with TemporaryDirectory(dir=file.parent, prefix=".text911-") as folder:
        partial = Path(folder) / "backup"
        with _migrated(_sqlite(partial)) as copy, for_writing(copy).begin() as target:
            sessions = _copy(source, target)
        partial.rename(file)
    sync_folder(file.parent)
    return sessions


def restore(file: Path, url: URL) -> int:
    """Restores into an empty database, in one transaction. Returns the number of sessions."""
    # A copy, since an earlier release's backup is migrated first.
    with (
        TemporaryDirectory(prefix="text911-") as folder,
        _migrated(_checked_copy(file, Path(folder))) as backup,
        for_snapshot_reads(backup).connect() as source,
    ):
        if not source.execute(select(t.profiles.c.version)).first():
            raise SetupError(f"{file} is not a backup made by text911 backup")
        with _migrated(url) as database, for_writing(database).begin() as target:
            used = (each for each in t.metadata.sorted_tables if each not in _SEEDED_TABLES)
            if any(target.execute(select(each).limit(1)).first() for each in used):
                raise SetupError("database: it is not empty; restore into a new one, and keep the old")
            sessions = _copy(source, target)
            # These may have been sent since the backup. Marking them interrupted prevents a repeat.
            target.execute(t.outbox.update().values(in_flight=True))
            site_facts.set_restored_at(target, utc_now())
            resume_serials(target, t.metadata)
    return sessions


def _checked_copy(file: Path, folder: Path) -> URL:
    with file.open("rb") as content:
        if content.read(len(_SQLITE_MARK)) != _SQLITE_MARK:
            raise SetupError(f"{file} is not a backup made by text911 backup")
    copy = shutil.copyfile(file, folder / "backup")
    with closing(sqlite3.connect(copy)) as connection, suppress(sqlite3.DatabaseError):
        if connection.execute("PRAGMA quick_check").fetchone() == ("ok",):
            return _sqlite(copy)
    raise SetupError(f"{file} is damaged or cut short; nothing was changed")


def _copy(source: Connection, target: Connection) -> int:
    for table in _SEEDED_TABLES:
        target.execute(table.delete())
    for table in t.metadata.sorted_tables:
        if table is not t.sign_ins:  # or restoring would undo a sign-out
            rows = source.execute(select(table), execution_options={"yield_per": _ROWS_AT_ONCE})
            for some in rows.mappings().partitions():
                target.execute(table.insert(), [dict(row) for row in some])
    return target.execute(select(func.count()).select_from(t.sessions)).scalar_one()


def resume_serials(connection: Connection, schema: MetaData) -> None:
    for table in schema.sorted_tables if connection.dialect.name == "postgresql" else ():
        if (serial := table.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(table.name, serial.name)
            connection.execute(select(func.setval(sequence, func.max(serial))))


def _sqlite(file: Path) -> URL:
    return URL.create("sqlite", database=str(file))


@contextmanager
def _migrated(url: URL) -> Iterator[Engine]:
    engine = open_engine(url)
    try:
        migrate(engine)
        yield engine
    finally:
        engine.dispose()
