"""A text arrives, a dispatcher answers, CAD gets an X incident."""

from playwright.sync_api import expect

from tests.support.carriers import TWILIO
from tests.support.pages import Panel
from tests.support.people import CALLER, LINE
from tests.support.process import eventually
from tests.support.stand_ins import Cad, Twilio


def take_the_call(panel, text, expect_on_phone):
    text("man with a gun is robbing the store")
    expect(panel("#ringing")).to_contain_text("man with a gun is robbing the store")

    panel.answer()
    panel.follow("greet")
    expect_on_phone("Where is the emergency?")
    expect(panel(".message.out")).to_contain_text("Delivered")

    text("915 I St")
    expect(panel(".message.in").last).to_contain_text("915 I St")
    panel.confirm_location("915 I St")
    panel.open_incident("211P")
    expect(panel("#incidents")).to_contain_text("How received X")
    expect(panel("#incidents")).to_contain_text("Priority 2")

    panel.close_and_end()
    expect_on_phone("We have the location as 915 I St.")

    text("he came back")
    panel.answer()
    expect(panel("#context")).to_contain_text("211P Robbery in progress")
    panel.press("1 earlier session")
    expect(panel("dialog")).to_contain_text("915 I St · 211P")


def test_in_the_demo(demo, phones, trainee):
    panel = trainee()

    take_the_call(panel, phones.text, phones.expect_last)

    panel.page.goto(f"{demo.url}/board")
    expect(panel("#rows td").nth(3)).to_have_text("X")
    expect(panel("#rows")).to_contain_text("-000001")


def test_under_serve_with_twilio_and_a_cad(installation, database, new_page):
    with Twilio() as twilio, Cad() as cad:
        installation.configure(twilio.settings + cad.settings, database=database).start("serve")

        def expect_on_phone(words):
            eventually(lambda: any(words in message["Body"] for message in twilio.received))
            twilio.report_delivered(installation)

        panel = Panel(new_page(), installation.url)
        take_the_call(panel, lambda text: installation.text(text, via=TWILIO), expect_on_phone)

        incident = eventually(lambda: cad.received)[0]["incident"]
        assert (incident["type_code"], incident["priority"], incident["how_received"]) == ("211P", 2, "X")
        assert [(message["From"], message["To"]) for message in twilio.received] == [(LINE, CALLER)] * 2
        newer, older = installation.api("/sessions")["sessions"]
        assert newer["previous_session"] == older["id"]


def test_a_cad_that_is_down_shows_as_queued_and_then_heals(installation, feed, new_page):
    with Cad() as cad:
        cad.down = True
        installation.configure(cad.settings, send_url=feed.url).start("serve").text()
        panel = Panel(new_page(), installation.url)
        panel.answer()
        panel.open_incident("211P")
        expect(panel("#incidents")).to_contain_text("Queued for CAD")
        expect(panel.prompt("cad_queued")).to_contain_text("CAD returned HTTP 503")

        cad.down = False

        expect(panel("#incidents")).to_contain_text(cad.number)
