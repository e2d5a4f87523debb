"""The API's map: what is on it, a part of it to draw, and a search of it."""

from functools import partial
from typing import Self

from aiohttp import web
from pydantic import BaseModel, TypeAdapter, model_validator

from gateway.directive.commands import Words
from gateway.location.drawing import View, draw, extent
from gateway.location.finder import find_places
from gateway.location.place import Latitude, Longitude
from gateway.web.context import USER, answer, centre_of, query_of


class Search(BaseModel):
    text: Words


class Box(BaseModel):
    west: Longitude
    south: Latitude
    east: Longitude
    north: Latitude

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if not (self.west < self.east and self.south < self.north):
            raise ValueError("west must be less than east, and south less than north")
        return self


_SEARCH = TypeAdapter(Search)
_BOX = TypeAdapter(Box)


async def overview(request: web.Request) -> web.Response:
    centre = centre_of(request)
    own = centre.profile.agency_named(request[USER].agency).jurisdictions
    view, names = await centre.map_room.consult(lambda atlas: (extent(atlas, own), atlas.jurisdictions.names))
    return answer(
        {
            "layers": centre.map_room.layers or [],
            "extent": view and view._asdict(),
            "jurisdictions": names,
            **dict(centre.settings.map),
        }
    )


async def features(request: web.Request) -> web.Response:
    view = View(**dict(query_of(request, _BOX)))
    return answer(await centre_of(request).map_room.consult(partial(draw, view=view)))


async def places(request: web.Request) -> web.Response:
    text = query_of(request, _SEARCH).text
    return answer({"places": await centre_of(request).map_room.consult(partial(find_places, text))})
