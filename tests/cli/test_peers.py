"""Two real gateways, each killed in the middle of a transfer."""

from tests.support.gateway import texts
from tests.support.peers import PEER, introduce
from tests.support.process import Installation, eventually
from tests.support.stand_ins import Feed


def test_a_session_passes_between_two_gateways_though_each_is_killed_on_the_way(installation, tmp_path):
    (tmp_path / "peer").mkdir()
    with Feed() as phone, Installation(tmp_path / "peer") as peer:
        ours = installation.configure("timers.transfer_seconds = 120\n", send_url=phone.url)
        introduce(ours, peer.configure())
        ours.start("serve").text("he has a knife")
        ours.do(ours.do(ours.latest(), "accept"), "transfer", agency=PEER)
        eventually(lambda: ours.latest()["transfer"]["trouble"] and phone.texts)
        peer.start("serve")
        theirs = eventually(lambda: peer.api("/sessions")["sessions"])[0]

        ours.kill()
        peer.do(peer.do(theirs, "accept"), "send", text="Which door?")
        peer.kill()
        ours.restart().text("hurry")
        peer.restart()
        eventually(lambda: "Which door?" in phone.texts and "hurry" in texts(peer.latest()))
        closed = peer.do(peer.do(theirs, "open_incident", type_code="415"), "close")
        peer.do(theirs, "end", seen=closed["seq"])
        eventually(lambda: ours.latest()["state"] == "ended" and len(phone.texts) == 3)

        assert texts(peer.latest()) == texts(ours.latest()) == ["he has a knife", "hurry"]
        assert phone.texts == texts(ours.latest(), "out")
        assert [each.run("audit", "verify").returncode for each in (ours, peer)] == [0, 0]
