"""The store as the running gateway uses it: jobs to write, queries to read, neither blocking the loop."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import URL, Connection
from sqlalchemy.exc import InterfaceError, OperationalError

from gateway.basics.clock import utc_now
from gateway.profile.model import Profile
from gateway.store import tables as t
from gateway.store.chain import Chain
from gateway.store.engine import READERS, cause_of, for_writing, open_engine, upsert
from gateway.store.ledger import Commit, Ledger, Wants
from gateway.store.schema import migrate
from gateway.store.writer import Writer

P = ParamSpec("P")
T = TypeVar("T")
_NOTHING = Wants()


class DatabaseDown(Exception):
    pass


class Database:
    def __init__(self, url: URL, secret_key: str, profile: Profile) -> None:
        """Creates or migrates the database."""
        self.engine = open_engine(url)
        migrate(self.engine)
        self._keep(profile)
        self.listeners: list[Callable[[Commit], None]] = []  # called after each commit, in order
        chain = Chain(secret_key)
        self._writer = Writer(
            self.engine, lambda connection: Ledger(connection, chain, profile.timers), self._publish
        )
        self._readers = ThreadPoolExecutor(READERS, thread_name_prefix="reader")

    async def write(self, job: Callable[[Ledger], T], wants: Wants = _NOTHING) -> T:
        try:
            return await self._writer.write(job, wants)
        except (OperationalError, InterfaceError) as error:
            raise DatabaseDown(cause_of(error)) from None

    async def read(
        self, query: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        def run() -> T:
            with self.engine.connect() as connection:
                return query(connection, *args, **kwargs)

        try:
            return await asyncio.get_running_loop().run_in_executor(self._readers, run)
        except (OperationalError, InterfaceError) as error:
            raise DatabaseDown(cause_of(error)) from None

    async def aclose(self) -> None:
        await self._writer.close()
        self._readers.shutdown()
        self.engine.dispose()

    def _publish(self, commit: Commit) -> None:
        for listener in self.listeners:
            listener(commit)

    def _keep(self, profile: Profile) -> None:
        row = {"version": profile.version, "first_used_at": utc_now(), "profile": profile.model_dump_json()}
        with for_writing(self.engine).begin() as connection:
            connection.execute(upsert(connection, t.profiles).on_conflict_do_nothing(), row)
