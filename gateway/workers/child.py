"""The worker process itself. It runs one job at a time, and exits when the gateway closes its input."""

import gc
import os
import pickle
import signal
import struct
import sys
from typing import Any, BinaryIO

from gateway.store.engine import for_snapshot_reads, open_engine
from gateway.util.logs import start_logging

LENGTH = struct.Struct("!I")
_NICENESS = 5  # storing texts comes first


def framed(message: object) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(body)) + body


def _receive(stream: BinaryIO) -> Any:
    header = stream.read(LENGTH.size)
    return pickle.loads(stream.read(*LENGTH.unpack(header))) if header else None


def main() -> None:
    # A service manager signals every process, and the gateway may still need this one while it drains.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    start_logging()
    jobs, results, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    engine = for_snapshot_reads(open_engine(_receive(jobs)))
    gc.set_threshold(20_000)
    while job := _receive(jobs):
        function, arguments = job
        try:
            with engine.connect() as connection:
                answer = framed((True, function(connection, *arguments)))
        except Exception:
            answer = framed((False, None))  # the gateway runs the job itself, and so reports the error
        results.write(answer)
        results.flush()


if __name__ == "__main__":
    main()
