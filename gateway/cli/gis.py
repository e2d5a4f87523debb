"""The `gis` commands, which load map layers."""

import asyncio
import sys
from collections.abc import Sequence
from contextlib import aclosing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import httpx

from gateway.cli import options
from gateway.errors import SetupError
from gateway.gis import tiger
from gateway.gis.file_formats import read_rows
from gateway.gis.layer_import import LayerImport
from gateway.location.layers import FEATURES
from gateway.settings import Setup
from gateway.store.repositories import map_layers
from gateway.util.clock import utc_now
from gateway.util.text import storable

_DOWNLOAD_TIMEOUT_SECONDS = 60  # with no data received


@click.group()
def gis() -> None:
    """Load the map. A running gateway picks up changes within seconds."""


@gis.command("import")
@click.argument("layer", metavar="LAYER", type=click.Choice(list(FEATURES)))
@click.argument("files", metavar="FILE...", type=click.Path(path_type=Path), nargs=-1, required=True)
@click.option("--crs", metavar="EPSG:CODE", help="The projection, for a file that does not specify one.")
@options.config
def import_layer(layer: str, files: tuple[Path, ...], crs: str | None, config: Path) -> None:
    """Replace a layer with GeoJSON, zipped shapefiles or CSV.

    LAYER is boundaries, streets, addresses, intersections or landmarks.
    """
    setup, layer_import = Setup.read(config), LayerImport(layer)
    for file in files:
        rows = read_rows(file, crs)
        with click.progressbar(
            rows,
            label=file.name,
            show_pos=True,
            update_min_steps=500,
            file=sys.stderr,
            hidden=not sys.stderr.isatty(),
        ) as counted:
            layer_import.gather(counted, str(file))
    _store(setup, [layer_import], ", ".join(file.name for file in files))


@gis.command()
@click.argument("counties", metavar="COUNTY...", nargs=-1, required=True)
@click.option("--year", default=tiger.YEAR, show_default=True, help="The TIGER/Line edition.")
@click.option("--url", default=tiger.CENSUS, show_default=True, help="The Census server or a mirror.")
@options.config
def fetch(counties: tuple[str, ...], year: int, url: str, config: Path) -> None:
    """Replace the boundaries and streets with US Census data.

    COUNTY is a name such as "Yolo, CA", or a FIPS code such as 06113.
    """
    setup = Setup.read(config)
    with TemporaryDirectory(prefix="text911-tiger-") as folder:
        imports = tiger.Tiger(partial(_download, Path(folder)), url, year).import_counties(counties)
    _store(setup, imports, f"US Census TIGER/Line {year}")


def _download(folder: Path, url: str) -> Path:
    file = folder / url.rpartition("/")[2]
    try:
        with httpx.stream("GET", url, timeout=_DOWNLOAD_TIMEOUT_SECONDS, follow_redirects=True) as response:
            if not response.is_success:
                raise SetupError(f"{url} returned HTTP {response.status_code}; the map is unchanged")
            size = int(response.headers.get("Content-Length", 0))
            with (
                file.open("wb") as out,
                click.progressbar(length=size, label=file.name, file=sys.stderr) as bar,
            ):
                for chunk in response.iter_bytes():
                    bar.update(out.write(chunk))
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise SetupError(f"cannot download {url}: {error}; the map is unchanged") from None
    return file


def _store(setup: Setup, imports: Sequence[LayerImport], source: str) -> None:
    packed = [map_layers.packed(each.layer, each.features, storable(source), utc_now()) for each in imports]

    async def run() -> None:
        async with aclosing(setup.open_database()) as database:
            await database.write(lambda uow: map_layers.replace(uow.sql, packed))

    asyncio.run(run())
    for each in imports:
        click.echo("\n  ".join((f"Imported {each.used:,} {each.layer}.", *each.omissions())))
