"""An autopilot takes only the first action, against callers who do not cooperate."""

from datetime import timedelta
from random import Random

import pytest

from gateway.directive.actors import Actor
from gateway.directive.session import FROM_WORDS
from tests.support.call import Call, shipped

FIRE_OR_MEDICAL = ("the kitchen is on fire", "grandpa collapsed and is not breathing", "mi hijo se ahoga")
OPENINGS = (
    *FIRE_OR_MEDICAL,
    "he is hitting me",
    "someone broke in",
    "plz help",
    "loud party",
    "i was robbed",
)
STREETS = ("I St", "N St", "Q St")
REFUSALS = ("do not reply", "DONT TEXT ME he will hear", "no me escriban")
DENIALS = ("no", "nope", "thats not it", "wrong address")


class Play:
    """Keeps its own account of what the caller said, so that the rules are not checked against themselves."""

    def __init__(self, seed, profile):
        self.random = Random(seed)
        self.forbade_texts = self.needs_fire = False
        self.named, self.denied = [], set()
        self.read_back = None
        self.confirmed = 0
        self.call = Call.heard(self._opening(), profile=profile)

    def run(self):
        moves = (
            self.agree,
            self.agree,
            self.deny,
            self.correct,
            self.hide,
            self.forbid,
            self.move,
            self.withdraw,
            self.go_quiet,
            self.name_place,
            self.fall_ill,
        )
        for _ in range(8):
            for _ in range(self.random.randint(1, 5)):
                self.press()
            if self.call.is_open:
                self.random.choice(moves)()
            else:
                self.come_back()
        return self

    def press(self):
        call = self.call
        if not call.is_open:
            return
        self._check_fire_and_cad()
        command, before = call.first_action.command or {}, len(call.sent)
        was_deliberate = call.first_action.deliberate
        call.press(by=Actor(name=call.dispatcher, role="dispatcher", agency=call.agency))
        for text in call.sent[before:]:
            assert not self.forbade_texts, text
            self.read_back = next((each for each in self.named if each in text), None)
        if command.get("type") == "confirm_location" and not was_deliberate:
            assert command["text"] not in self.denied
            self.confirmed += 1
        if command.get("type") == "record_step" and not was_deliberate:
            assert command["outcome"] in ("unknown", "keep", "sent", "noted")

    def _check_fire_and_cad(self):
        call = self.call
        if self.needs_fire:
            prompted = any(step.origin == FROM_WORDS and step.name in call.due() for step in call.steps)
            assert prompted or "fire" in call.agencies
        if call.incidents and self.named and not call.incidents[-1].linked:
            lines = [line for line in call.cad_text.splitlines() if not line.startswith("Caller ")]
            assert "Location: NOT KNOWN" not in lines
            assert any(self.named[-1] in line for line in lines), call.cad_text

    def _opening(self):
        what = self.random.choice(OPENINGS)
        self.needs_fire = what in FIRE_OR_MEDICAL
        return f"{what} at {self._new_place()}" if self.random.random() < 0.7 else what

    def _new_place(self, street=None):
        number = 1000 + 110 * len(self.named) + self.random.randrange(80)
        self.named.append(f"{number} {street or self.random.choice(STREETS)}")
        return self.named[-1]

    def agree(self):
        self.denied.discard(self.read_back)
        self.call.says(self.random.choice(("yes", "yep thats it", "si")))

    def deny(self):
        self.denied.add(self.read_back)
        self.read_back = None
        self.call.says(self.random.choice(DENIALS))

    def correct(self):
        if wrong := self.read_back:
            old_number, street = wrong.split(" ", 1)
            self.denied.add(wrong)
            self.read_back = None
            self.call.says(f"no its {self._new_place(street).split()[0]} not {old_number}")

    def name_place(self):
        if not self.named or self.named[-1] in self.denied:
            self.call.says(f"we are at {self._new_place()}")

    def hide(self):
        self.call.says("im hiding under the bed")

    def forbid(self):
        self.forbade_texts = True
        self.call.says(self.random.choice(REFUSALS))

    def move(self):
        self.call.says(f"now passing {self._new_place()}")

    def withdraw(self):
        self.call.says("nvm its fine")

    def fall_ill(self):
        self.needs_fire = True
        self.call.says("she is unconscious")

    def go_quiet(self):
        self.call.wait(61)

    def come_back(self):
        last = self.call
        self.named, self.read_back, self.needs_fire = [], None, False
        self.call = Call.heard(
            "he came back", profile=last.profile, previous=last.session, now=last.now + timedelta(seconds=30)
        )


@pytest.mark.parametrize("profile", ["sacramento", "concord", "san_antonio"])
def test_the_first_action_is_safe_whatever_the_caller_does(profile):
    plays = [Play(seed, _serving_the_sample_map(profile)).run() for seed in range(40)]

    # The callers must really have done these things, or the checks above prove nothing.
    for happened in ("forbade_texts", "needs_fire", "confirmed"):
        assert sum(bool(getattr(play, happened)) for play in plays) >= 5
    assert sum(bool(play.denied - {None}) for play in plays) >= 5


def _serving_the_sample_map(name):
    profile = shipped(name)
    police = profile.agencies["police"].replace(jurisdictions=("Sacramento",))
    return profile.replace(agencies=profile.agencies | {"police": police})
