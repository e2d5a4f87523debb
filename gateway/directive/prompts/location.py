"""The prompts for getting a verified location and transferring the session to the agency that serves it."""

from collections.abc import Iterator
from typing import Any

from gateway.directive import commands as c
from gateway.directive.location_checks import as_location, location_warnings, places_to_offer
from gateway.directive.prompts.builder import Action, Prompt, PromptBuilder, command_action
from gateway.directive.rules.location import read_back_wording
from gateway.directive.session import Location
from gateway.directive.states import State
from gateway.directive.templates import for_caller

_ENTER_LOCATION = Action(label="Enter location", form="location")


class LocationPromptBuilder(PromptBuilder):
    def location(self) -> Iterator[Prompt]:
        session = self.session
        places = places_to_offer(session)
        offered = [as_location(place) for place in places]
        if session.location and session.verified:
            if offered:
                yield self._correct(session.location, offered)
        elif session.greeted and session.state is not State.LOCATING:
            return
        elif offered:
            yield self._read_back_found(offered, places[0].doubt)
        elif session.location and session.greeted:
            yield self._verify(session.location)
        elif session.location and session.referral:
            yield self._read_back_found([session.location], None)
        elif session.greeted:
            hint = session.places[0].note if session.places else None
            yield self._location_prompt("ask_location", _ENTER_LOCATION, self.preset("ask_location")).replace(
                warning=hint
            )
        else:
            yield self._location_prompt("greet", self.preset("greeting"))

    def out_of_area(self) -> Prompt | None:
        session = self.session
        jurisdiction = session.verified_area
        # A desk with no jurisdictions of its own, such as Fire, serves all of them.
        if not jurisdiction or not self.profile.agency_named(self.agency).jurisdictions or session.relayed_to:
            return None
        other = self.profile.agency_for(jurisdiction)
        # Do not prompt for an unknown area if another gateway already chose to send the session here.
        if other == self.agency or (other is None and session.referral):
            return None
        choose = Action(label="Choose agency", form="transfer")
        # An agency that was already offered the session either declined it or transferred it here.
        if other is None or other in session.offered_to:
            return None if other else self.prompt("transfer_unknown", "transfer", choose, urgent=True)
        wording = "relaying" if self.profile.agencies[other].route == "voice" else "transferring"
        sends = None if session.silent else self.wording(wording, other)
        transfer = command_action("Transfer", "transfer", sends=sends, agency=other)
        return self.prompt("transfer", "transfer", transfer, choose, other=other, urgent=True)

    def _read_back_found(self, offered: list[Location], doubt: str | None) -> Prompt:
        def read_back(location: Location) -> Action:
            session = self.session.replace(location=location)
            sends = for_caller(read_back_wording(session), session, self.profile)
            return command_action(
                f"Read back {location.text}", "set_location", sends=sends, read_back=True, **_fields(location)
            )

        ask = self.preset("ask_location" if self.session.greeted else "greeting")
        prompt = self._location_prompt(
            "choose_place" if offered[1:] else "read_back_found", *map(read_back, offered), ask
        )
        # API clients see the same prompt name whether or not the gateway found the place.
        name = "read_back" if self.session.greeted else "greet"
        return prompt.replace(name=name, warning=self._warning(offered[0], doubt))

    def _verify(self, location: Location) -> Prompt:
        confirm = command_action("Confirm location", "confirm_location", **_fields(location))
        if "read_back" in self.session.said:
            prompt = self._location_prompt("confirm_location", confirm)
        else:
            prompt = self._location_prompt("read_back", self.preset("read_back"), confirm)
        return prompt.replace(warning=self._warning(location))

    def _correct(self, current: Location, offered: list[Location]) -> Prompt:
        """The first action keeps the location, so that a stray keystroke cannot redirect responders."""
        keep = command_action("Keep the location", "confirm_location", **_fields(current))
        changes = (
            command_action(f"Change to {each.text}", "confirm_location", **_fields(each)) for each in offered
        )
        return self._location_prompt("new_place", keep, *changes).replace(urgent=True)

    def _location_prompt(self, name: str, *actions: Action) -> Prompt:
        return self.prompt(name, "verify_location", *actions)

    def _warning(self, location: Location, doubt: str | None = None) -> str | None:
        return (
            " ".join(filter(None, (doubt, *location_warnings(location, self.session, self.profile)))) or None
        )


def _fields(location: Location) -> dict[str, Any]:
    return location.model_dump(include=set(c.Place.model_fields), exclude_none=True)
