"""A stand-in for a CAD that subscribes, and ways to look into an EIDO."""

import asyncio
import uuid

TOKEN = "tests-only-and-thirty-two-characters-long"
SUBPROTOCOL = "emergency-ent1.0"
_TIMEOUT_SECONDS = 60  # not a target: only so that a hang fails


class Subscriber:
    def __init__(self, socket):
        self.socket = socket
        self.id = None

    @classmethod
    async def connect(cls, client, url="/cad/eido", token=TOKEN, **more):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return cls(await client.ws_connect(url, protocols=[SUBPROTOCOL], headers=headers, **more))

    async def hear(self, name):
        frame = await self.socket.receive_json(timeout=_TIMEOUT_SECONDS)
        assert list(frame) == [name], frame
        return frame[name]

    async def ask(self, name, **body):
        request_id = uuid.uuid4().hex
        await self.socket.send_json({name: {"requestId": request_id, **body}})
        answer = await self.hear(f"{name}Response")
        assert answer["requestId"] == request_id
        return answer

    async def request(self, **fields):
        usual = {
            "requestType": "EIDO",
            "requestSubType": "single" if "incidentId" in fields else "new",
            "requestAccepts": 'application/emergency.eido+json; version="1,2,3"',
        }
        return await self.ask("subscribe", **usual | fields)

    async def subscribe(self, **fields):
        """Returns the first notification."""
        self.granted = await self.request(**fields)
        self.id = self.granted["subscriptionId"]
        return await self.take()

    async def take(self, status=200):
        event = await self.hear("event")
        await self.answer(event, status)
        return event["notification"]

    async def answer(self, event, status):
        answer = {"transactionId": event["transactionId"], "statusCode": status, "statusText": "So be it"}
        await self.socket.send_json({"eventResponse": answer})

    async def has_heard_everything(self):
        """Frames keep their order, so anything that was on its way would come before this answer."""
        return (await self.ask("unsubscribe", subscriptionId="none"))["statusCode"] == 481

    async def hung_up_on(self):
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            return [frame async for frame in self.socket] == []


def objects(value):
    """Every JSON object in it, at any depth."""
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for each in value:
            yield from objects(each)


def followed(eido, component, field):
    by_id = {each["$id"]: each for each in objects(eido) if "$id" in each}
    return [by_id[reference["$ref"]] for reference in component.get(field, [])]


def notes(eido, component=None):
    found = followed(eido, component or eido["incidentComponent"], "notesReference")
    return [note["notesActionComments"] for note in found]
