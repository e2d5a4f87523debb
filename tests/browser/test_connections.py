"""The panel when the database, CAD or another gateway is at the other end."""

from playwright.sync_api import expect

from tests.support.pages import Panel, check_with_axe
from tests.support.parameters import on_postgresql
from tests.support.peers import PEER, introduce
from tests.support.people import PASSWORD
from tests.support.process import Installation
from tests.support.stand_ins import Cad


@on_postgresql
def test_texts_show_through_an_outage_even_after_a_reload(
    installation, database, postgresql_server, new_page
):
    panel = Panel(new_page(), installation.configure(database=database).start("serve").url)

    with postgresql_server.down():
        installation.text("<b>he has a gun</b>")
        expect(panel("#spooled")).to_contain_text("<b>he has a gun</b>")
        panel.page.reload()
        expect(panel("#outage")).to_contain_text("THE DATABASE IS DOWN")
        expect(panel("#spooled li")).to_have_count(1)
        expect(panel("#outage")).to_contain_text("Other callers may be waiting")
        check_with_axe(panel.page)
        installation.kill()
        expect(panel("#banners")).to_contain_text("CONNECTION LOST")
        expect(panel("#spooled li")).to_have_count(1)

    installation.start("serve")
    panel.answer()
    expect(panel("#entries")).to_contain_text("LATE")
    expect(panel("#outage")).to_be_hidden()


def test_a_sign_in_near_its_end_is_renewed_in_place(installation, new_page):
    panel = Panel(new_page(), installation.configure("sign_in_hours = 0.5").start("serve").url)
    ends_at = panel.page.request.get(f"{installation.url}/api/v1/me").json()["expires_at"]

    panel.press("Stay signed in", "#banners")
    with panel.page.expect_response("**/renew") as renewed:
        panel.fill_dialog(password=PASSWORD)

    assert renewed.value.json()["expires_at"] > ends_at


def test_an_incident_that_waits_for_cad_is_entered_by_hand_from_the_board(installation, new_page):
    with Cad() as cad:
        cad.down = True
        installation.configure(cad.settings).start("serve").text()
        installation.do(installation.do(installation.latest(), "accept"), "open_incident", type_code="415")
        board = Panel(new_page(), f"{installation.url}/board")
        expect(board("#waiting")).to_contain_text("1 waiting for CAD")

        board.press("Entered by hand")
        board.fill_dialog(number="SA26-7")

        expect(board("#rows")).to_contain_text("SA26-7")
        expect(board("#waiting")).to_be_hidden()


def test_a_transfer_to_a_peer_is_accepted_and_taken_back(installation, feed, tmp_path, new_page):
    (tmp_path / "peer").mkdir()
    with Installation(tmp_path / "peer") as peer:
        introduce(installation.configure(send_url=feed.url), peer.configure())
        ours, theirs = (Panel(new_page(), each.start("serve").url) for each in (installation, peer))
        installation.text("he has a knife")
        ours.answer()
        ours.press("Transfer", "#heading")
        ours.fill_dialog(agency=PEER)

        expect(theirs("#ringing")).to_contain_text("Transfer from Sacramento Police")
        theirs.answer()
        theirs.send("Which door?")
        ours.expect_state("transferred")
        expect(ours("#entries")).to_contain_text("Which door?")
        ours.follow("relay_to_peer", "Take the session back")
        theirs.follow("referral_withdrawn")
        theirs.expect_state("ended")
