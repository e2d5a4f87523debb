"""The parts of the profile that the panel needs."""

from gateway.directive.session import Alarm
from gateway.profile.model import Agency, Incidents, Profile, Timers
from gateway.profile.policy import Policy
from gateway.profile.type_codes import TypeCode
from gateway.util.model import Model
from gateway.views.activity import ALARMS


class Preset(Model):
    name: str
    label: str
    text: str  # with its placeholders unfilled


class LanguageView(Model):
    name: str
    reviewed: bool
    glossary: dict[str, str]


class CueView(Model):
    label: str
    is_nature: bool
    type_codes: list[str]
    report_codes: list[str]


class ProfileView(Model):
    version: str
    agency: str
    time_zone: str
    training: bool
    timers: Timers
    session_warning: int
    policy: Policy
    agencies: dict[str, Agency]
    incidents: Incidents
    type_codes: list[TypeCode]
    presets: list[Preset]
    languages: dict[str, LanguageView]
    cues: dict[str, CueView]
    reference: dict[str, str]
    alarms: dict[Alarm, str]


def profile_view(profile: Profile) -> ProfileView:
    derived = {
        "version": profile.version,
        "type_codes": list(profile.type_codes.values()),
        "presets": [
            Preset(name=name, label=wording.label, text=wording.text)
            for name, wording in profile.wordings.items()
            if wording.preset
        ],
        "languages": {
            code: each.model_dump(exclude={"messages"}) for code, each in profile.languages.items()
        },
        "cues": {
            name: CueView(
                label=cue.label,
                is_nature=cue.nature is not None,
                type_codes=[code for code in cue.type_codes if code in profile.type_codes],
                report_codes=[code for code in cue.report_codes if code in profile.type_codes],
            )
            for name, cue in profile.cues.items()
        },
        "alarms": ALARMS,
    }
    copied = {name: value for name, value in profile if name in ProfileView.model_fields}
    return ProfileView.model_validate(copied | derived)
