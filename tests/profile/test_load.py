import pytest

from gateway.errors import SetupError
from gateway.profile.load import load_profile, shipped_profiles


def own_profile(tmp_path, lines):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours/profile.toml").write_text(f'extends = "sacramento"\n{lines}')
    return load_profile("ours", beside=tmp_path)


@pytest.mark.parametrize("name", shipped_profiles())
def test_a_shipped_profile_loads_and_warns_only_of_its_placeholder_numbers(name):
    [warning] = load_profile(name).warnings()

    assert "555-01xx placeholders" in warning


def test_an_agency_changes_only_what_it_needs_to(tmp_path):
    profile = own_profile(tmp_path, 'agencies.fire.name = "City Fire"')

    assert (profile.agencies["fire"].name, profile.agencies["fire"].route) == ("City Fire", "desk")
    assert profile.version != load_profile("sacramento").version


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("sesion_warning = 2", "unknown key sesion_warning"),
        ('prompts.gret = "Hello"', "unknown key prompts.gret"),
        ('time_zone = "Pacific"', "not a time zone"),
        ('incidents.fallback = "999"', "'999', which is not in the type-code table"),
        ('triggers.nonresponse = ["shout"]', "'shout', which is not a step"),
        ('messages.greeting.text = "Hello {name}"', "unknown blank {name}"),
        ('messages.unanswered.text = "Stay at {address}"', "needs an `otherwise`"),
        ('type_codes = "missing.csv"', "missing.csv: No such file"),
        ("= 1", "line 2"),
    ],
)
def test_a_bad_profile_does_not_load_at_all(tmp_path, lines, cause):
    with pytest.raises(SetupError, match=cause):
        own_profile(tmp_path, lines)


@pytest.mark.parametrize(
    ("lines", "explanation"),
    [
        ("policy.how_received = 9", 'must be text in quotes (example: policy.how_received = "T")'),
        (
            'policy.refuse_media = "maybe"',
            "true or false, without quotes (example: policy.refuse_media = true)",
        ),
        (
            'incidents.priorities = "1,2"',
            'a list in square brackets (example: incidents.priorities = ["E", 1,',
        ),
        ('incidents.priorities = ["!"]', "must be a whole number, or a short name such as E or P1"),
        ('agencies.ems = "Medics"', 'must be a table (example: agencies.ems = { name = "'),
        ('agencies.fire.kind = "ems"', 'must be "police", "fire" or "other"'),
        ("timers.grace_seconds = 0", "must be more than 0 (example: timers.grace_seconds = 60)"),
        ('audit.off = ["manners"]', 'audit.off, item 1 must be "log_on", '),
        ("policy.refuse_medai = true", "did you mean refuse_media?"),
        ('how_received = "T"', "it goes under [policy]"),
        ('[policy]\ntime_zone = "UTC"', "goes at the top of the file"),
        ('agency = "Pine County"', "the choices are police, fire, sheriff"),
        ("time_zone = Denver", "put text in quotes"),
        ('messages.greeting.text = "Hello {"', "braces go only around a blank"),
        ("agencies.glat = false", "removes nothing"),
    ],
)
def test_an_error_shows_the_right_form(tmp_path, lines, explanation):
    with pytest.raises(SetupError) as raised:
        own_profile(tmp_path, lines)

    assert explanation in str(raised.value)


def test_every_missing_key_is_reported_at_once(tmp_path):
    (tmp_path / "profile.toml").write_text("")

    with pytest.raises(SetupError) as raised:
        load_profile(str(tmp_path))

    for key in ("agency", "time_zone", "type_codes", "incidents.fallback", "incidents.priorities"):
        assert f"{key} is missing (example: {key} = " in str(raised.value)


def test_false_removes_what_was_inherited(tmp_path):
    profile = own_profile(tmp_path, "agencies = { galt = false, another = false }\nplaybooks.medical = false")

    assert ({"galt", "another", "davis"} & profile.agencies.keys()) == {"davis"}
    assert "medical" not in profile.playbooks
    assert "another" in load_profile("concord").agencies


def test_a_number_in_quotes_is_still_a_numbered_priority(tmp_path):
    assert own_profile(tmp_path, 'incidents.urgent_priority = "3"').incidents.urgent_priority == 3


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        ('agencies.ems = { name = "Medics", kind = "fire" }', "transfer to the fire agency ems"),
        ('incidents.urgent_priority = "E"', "E, which is not a priority"),
    ],
)
def test_a_profile_that_loads_can_still_get_a_warning(tmp_path, lines, warning):
    assert warning in list(own_profile(tmp_path, lines).warnings())[-1]
