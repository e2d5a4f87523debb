"""The API's map: what is on it, a part of it to draw, and a search of it."""

from functools import partial
from typing import Any, Self

from aiohttp import web
from pydantic import BaseModel, model_validator

from gateway.basics.model import Model
from gateway.directive.commands import Words
from gateway.location.drawing import View, draw, extent
from gateway.location.finder import find_places
from gateway.location.place import Latitude, Longitude, Place
from gateway.settings import MapSettings
from gateway.store.maps import LayerFacts
from gateway.web.context import USER, centre_of


class Search(BaseModel):
    text: Words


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


async def overview(request: web.Request) -> Overview:
    """The layers that are loaded, and the agency's own area."""
    centre = centre_of(request)
    own = centre.profile.agency_named(request[USER].agency).jurisdictions
    view, names = await centre.map_room.consult(lambda atlas: (extent(atlas, own), atlas.jurisdictions.names))
    return Overview(
        layers=centre.map_room.layers or [],
        extent=Box(**view._asdict()) if view else None,
        jurisdictions=list(names),
        **dict(centre.settings.map),
    )


async def features(request: web.Request, query: Window) -> dict[str, list[dict[str, Any]]]:
    """What to draw of each layer within a box: things with a `name`, and `lines` or a `lat` and `lon`."""
    return await centre_of(request).map_room.consult(partial(draw, view=View(**dict(query))))


async def places(request: web.Request, query: Search) -> Places:
    """The places that a text names, the best first."""
    return Places(places=await centre_of(request).map_room.consult(partial(find_places, query.text)))
