"""Lets an import go through a file's rows twice, though it parses the file once."""

import pickle
from collections.abc import Iterator
from itertools import islice
from typing import IO

from gateway.gis.rows import Reprojection, Row

_BATCH = 500


class RowSpool:
    """The columns are known only after the last row. Rows wait on disk, since a county's fill gigabytes."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._sizes: list[int] = []
        self._reproject: Reprojection | None = None

    def keep(self, rows: Iterator[Row]) -> Iterator[Row]:
        while batch := list(islice(rows, _BATCH)):
            self._reproject = batch[0].reproject
            packed = pickle.dumps([(row.where, row.cells, row.shape) for row in batch])
            self._sizes.append(self._scratch.write(packed))
            yield from batch

    def replay(self) -> Iterator[Row]:
        self._scratch.seek(0)
        for size in self._sizes:
            for where, cells, shape in pickle.loads(self._scratch.read(size)):
                yield Row(where, cells, shape, self._reproject)
