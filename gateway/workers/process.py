"""A second process for work that would hold the GIL: analysis, search indexing and bulk exports.

It only reads the database, and the gateway stores its results, so its death loses nothing. While it is not
running, the gateway does the same work in threads. It starts when first needed, so a quiet center never pays
for its memory.
"""

import asyncio
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from sqlalchemy import URL, Connection

from gateway.store.database import Database
from gateway.workers.child import LENGTH, framed

P = ParamSpec("P")
T = TypeVar("T")

_HANG_SECONDS = 60
_RESTART_SECONDS = 2


class Unavailable(Exception):
    """The worker process is not running, or could not do the job."""


class WorkerProcess:
    def __init__(self, database: Database, url: URL, warm_up: Callable[[Connection], object]) -> None:
        self._database = database
        self._url = url
        self._warm_up = warm_up
        self._needed = asyncio.Event()
        self._turn = asyncio.Lock()
        self._process: asyncio.subprocess.Process | None = None

    @property
    def pid(self) -> int | None:
        """None until it is ready for jobs."""
        return self._process.pid if self._process else None

    def start(self) -> None:
        self._needed.set()

    async def keep_running(self) -> None:
        """Raises when the process dies, so that its supervisor logs that and calls this again."""
        await self._needed.wait()
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "gateway.workers.child"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            start_new_session=True,  # out of reach of Ctrl+C
        )
        try:
            assert process.stdin
            process.stdin.write(framed(self._url))
            await self._exchange(process, self._warm_up, ())
            self._process = process
            await process.wait()
        finally:
            self._process = None
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
        await asyncio.sleep(_RESTART_SECONDS)
        raise Unavailable(f"the worker process ended with status {process.returncode}")

    async def run(self, job: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """The job, its arguments and its result must be picklable."""
        if self._process is None or self._database.is_down:
            raise Unavailable
        # A job that was abandoned halfway would leave its result in the pipe for the next one.
        succeeded, result = await asyncio.shield(self._exchange(self._process, partial(job, **kwargs), args))
        if not succeeded:
            raise Unavailable
        return cast(T, result)

    async def read_snapshot(
        self, job: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """Like the database's own method, but in the worker process when that is running."""
        try:
            return await self.run(job, *args, **kwargs)
        except Unavailable:
            return await self._database.read_snapshot(job, *args, **kwargs)

    async def _exchange(self, process: asyncio.subprocess.Process, job: object, args: object) -> Any:
        assert process.stdin
        assert process.stdout
        async with self._turn:
            try:
                async with asyncio.timeout(_HANG_SECONDS):
                    process.stdin.write(framed((job, args)))
                    header = await process.stdout.readexactly(LENGTH.size)
                    return pickle.loads(await process.stdout.readexactly(*LENGTH.unpack(header)))
            except (TimeoutError, asyncio.IncompleteReadError, ConnectionError):
                with suppress(ProcessLookupError):
                    process.kill()
                return False, None
