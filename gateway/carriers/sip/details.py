"""Keeps a call's location and additional data up to date, from its requests and what they refer to."""

from collections.abc import Sequence
from dataclasses import dataclass

from gateway.carriers.sip import call_data
from gateway.carriers.sip.calls import Call, Calls
from gateway.carriers.sip.references import References
from gateway.carriers.sip.texts import TextReceiver
from gateway.directive.inputs import LookupReport
from gateway.sip.messages import Request
from gateway.sip.mime import Part
from gateway.util.aio import Tasks

_MAX_DATA_REFERENCES = 8


@dataclass(frozen=True, slots=True)
class Details:
    references: References
    texts: TextReceiver
    calls: Calls
    tasks: Tasks

    def read(self, call: Call, request: Request) -> None:
        parts = [each for each in call_data.parts_of(request) if each.media_type.endswith("xml")]
        self._note(call, parts, call_data.data_references(request))
        data, offered = call.record.data, call_data.location_references(request)
        if uri := next(filter(self.references.allows, offered), None):
            data = data.replace(location_uri=uri)
        elif offered:
            data = call_data.with_detail(
                data, "Rebid", "Not available: the call's location server is not in location_hosts"
            )
        self.calls.update(call, call.record.replace(data=data))

    async def locate(self, uri: str) -> LookupReport:
        """A location server may put additional data beside the location."""
        report, document = await self.references.locate(uri)
        for call in self.calls:
            if document and call.record.data.location_uri == uri:
                self._note(call, [document], [])
        return report

    def _note(self, call: Call, parts: Sequence[Part], uris: Sequence[str]) -> None:
        self.texts.note_call_data(call, parts)
        for uri in list(dict.fromkeys([*uris, *call_data.references_in(parts)]))[:_MAX_DATA_REFERENCES]:
            if self.references.allows(uri):
                self.tasks.start(self._fetch(call, uri))

    async def _fetch(self, call: Call, uri: str) -> None:
        if part := await self.references.additional_data(uri):
            self.texts.note_call_data(call, [part])
