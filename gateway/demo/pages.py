"""The page of simulated phones, and the routes behind it."""

from pathlib import Path

from aiohttp import web

from gateway.demo import scenarios
from gateway.demo.phones import Phone
from gateway.demo.simulated_carrier import SimulatedCarrier
from gateway.directive.commands import Remark
from gateway.errors import Invalid, NotFound
from gateway.util.model import Model
from gateway.web.app import page
from gateway.web.context import json_response, runtime_of
from gateway.web.endpoint import Endpoint

_STATIC = Path(__file__).parent / "static"
_CARRIER = web.AppKey("carrier", SimulatedCarrier)
CARRIER_PATH = "/demo/carrier"
LOCATION_PATH = "/demo/locate"


class Typed(Model):
    text: Remark = ""
    photo: bool = False


class Switch(Model):
    on: bool


def add_demo(app: web.Application, carrier: SimulatedCarrier) -> None:
    app[_CARRIER] = carrier
    app.add_routes(
        [
            web.get("/demo", page(_STATIC / "phones.html")),
            web.static("/demo/static", _STATIC),
            web.get("/demo/phones", _list_phones),
            web.post("/demo/phones", _add_phone),
            web.post("/demo/sip-phones", _add_sip_phone),
            web.post("/demo/phones/{number}/texts", Endpoint(_send_text).handle),
            web.post("/demo/phones/{number}/power", Endpoint(_set_power).handle),
            web.post("/demo/scenarios/{name}", _start_scenario),
            web.post(CARRIER_PATH, _receive_webhook),
            web.post(LOCATION_PATH, _locate),
        ]
    )


async def _list_phones(request: web.Request) -> web.Response:
    return json_response(
        {"phones": list(request.app[_CARRIER].phones.values()), "scenarios": scenarios.SCENARIOS}
    )


async def _add_phone(request: web.Request) -> web.Response:
    return json_response(request.app[_CARRIER].new_phone("Caller"))


async def _add_sip_phone(request: web.Request) -> web.Response:
    return json_response(request.app[_CARRIER].new_phone("Caller, over SIP", over_sip=True))


async def _send_text(request: web.Request, body: Typed) -> None:
    if not (body.text or body.photo):
        raise Invalid("empty", "Type something first.")
    await request.app[_CARRIER].text_911(_phone(request), body.text, photo=body.photo)


async def _set_power(request: web.Request, body: Switch) -> None:
    await request.app[_CARRIER].set_power(_phone(request), on=body.on)


async def _start_scenario(request: web.Request) -> web.Response:
    scenario = scenarios.SCENARIOS.get(request.match_info["name"])
    if scenario is None:
        raise NotFound("no_scenario", "There is no such scenario.")
    await scenarios.start(scenario, request.app[_CARRIER], runtime_of(request))
    return web.Response(status=204)


async def _receive_webhook(request: web.Request) -> web.Response:
    await request.app[_CARRIER].receive_webhook(await request.read(), request.headers)
    return web.Response(status=204)


async def _locate(request: web.Request) -> web.Response:
    found = request.app[_CARRIER].locate(await request.read(), request.headers)
    return json_response(found) if found else web.Response(status=404)


def _phone(request: web.Request) -> Phone:
    phone = request.app[_CARRIER].phones.get(request.match_info["number"])
    if phone is None:
        raise NotFound("no_phone", "There is no such phone.")
    return phone
