"""The map routes: the loaded layers, the features to draw, and place search."""

from functools import partial
from typing import Any, Self

from aiohttp import web
from pydantic import BaseModel, model_validator

from gateway.directive.commands import Words
from gateway.location.finder import find_places
from gateway.location.nearest import NearestAddress, nearest_address
from gateway.location.place import Latitude, Longitude, Place, Point
from gateway.location.viewport import Viewport, draw, extent
from gateway.settings import MapSettings
from gateway.store.repositories.map_layers import LayerFacts
from gateway.util.model import Model
from gateway.web.context import USER, runtime_of


class Search(BaseModel):
    text: Words


class Position(BaseModel):
    lat: Latitude
    lon: Longitude


class Box(BaseModel):
    west: Longitude
    south: Latitude
    east: Longitude
    north: Latitude


class Window(Box):
    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if not (self.west < self.east and self.south < self.north):
            raise ValueError("west must be less than east, and south less than north")
        return self


class Overview(MapSettings):
    layers: list[LayerFacts]
    extent: Box | None
    jurisdictions: list[str]


class Places(Model):
    places: list[Place]


class Nearest(Model):
    nearest: NearestAddress | None


async def overview(request: web.Request) -> Overview:
    """The layers that are loaded, and the agency's own area."""
    runtime = runtime_of(request)
    own = runtime.profile.agency_named(request[USER].agency).jurisdictions
    view, names = await runtime.map_cache.query(
        lambda map_index: (extent(map_index, own), map_index.jurisdictions.names)
    )
    return Overview(
        layers=runtime.map_cache.layers or [],
        extent=Box(**view._asdict()) if view else None,
        jurisdictions=list(names),
        **dict(runtime.settings.map),
    )


async def features(request: web.Request, query: Window) -> dict[str, list[dict[str, Any]]]:
    """Each layer's features within a box. A feature has a `name`, and `lines` or a `lat` and `lon`."""
    return await runtime_of(request).map_cache.query(partial(draw, view=Viewport(**dict(query))))


async def nearest(request: web.Request, query: Position) -> Nearest:
    """The address that is closest to a point, if the map has one within half a mile."""
    search = partial(nearest_address, Point(query.lat, query.lon))
    return Nearest(nearest=await runtime_of(request).map_cache.query(search))


async def places(request: web.Request, query: Search) -> Places:
    """The places that a text mentions, best match first."""
    return Places(places=await runtime_of(request).map_cache.query(partial(find_places, query.text)))
