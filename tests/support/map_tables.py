"""Imports a small table as a map layer."""

from gateway.gis.file_formats import read_rows
from gateway.gis.layer_import import LayerImport

_SHAPES = {
    "streets": "LINESTRING (-121.5 38.5, -121.4 38.5)",
    "boundaries": "POLYGON ((-121.5 38.5, -121.4 38.5, -121.4 38.6, -121.5 38.5))",
}


def import_table(folder, layer, header, rows):
    """Every row is given the same geometry."""
    file, found = folder / "layer.csv", LayerImport(layer)
    shape = _SHAPES.get(layer, "POINT (-121.5 38.5)")
    file.write_text(f"{header},wkt\n" + "".join(f'{row},"{shape}"\n' for row in rows), "utf-8")
    found.gather(read_rows(file), "", found.columns_of(read_rows(file), ""))
    return found.features
