"""A program written against a release keeps working. Never regenerate a release's list."""

from pathlib import Path

from tests.support.surface import surface


def test_every_released_route_field_command_flag_setting_and_metric_is_still_offered():
    releases = list((Path(__file__).parent / "releases").glob("*.txt"))
    released = {line for file in releases for line in file.read_text("utf-8").splitlines()}

    assert released
    assert sorted(released - surface()) == []
