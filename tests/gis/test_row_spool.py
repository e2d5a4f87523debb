from io import BytesIO

from gateway.gis.row_spool import RowSpool
from gateway.gis.rows import Row


def test_every_row_comes_back_in_order_with_its_projection():
    rows = [Row(f"row {at}", {"name": "é"}, {"coordinates": (at, 1.5)}, divmod) for at in range(1200)]
    spool = RowSpool(BytesIO())

    assert list(spool.keep(iter(rows))) == list(spool.replay()) == rows
