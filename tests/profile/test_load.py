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
