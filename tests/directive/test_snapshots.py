import pytest

from gateway.directive import snapshots
from tests.support.call import Call


def test_a_misspelled_field_is_an_error():
    with pytest.raises(TypeError, match="slient"):
        Call().session.replace(slient=True)


def test_an_old_snapshot_takes_only_the_corrected_fields_from_its_events(monkeypatch):
    monkeypatch.setattr(snapshots, "_CHANGED_IN", {1: {"no_call"}, 2: {"silent"}})
    replayed = Call().session
    old = replayed.replace(snapshot_version=1, silent=True, no_call=True)

    assert (snapshots.is_outdated(old), snapshots.is_outdated(replayed)) == (True, False)
    assert snapshots.upcast(old, replayed) == replayed.replace(no_call=True)
