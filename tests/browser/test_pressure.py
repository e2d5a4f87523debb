"""The panel when things are busy, broken or hostile."""

import httpx
from playwright.sync_api import expect

from tests.support.carriers import TCC
from tests.support.pages import Panel
from tests.support.people import NIGHT
from tests.support.process import eventually
from tests.support.stand_ins import Cad

_NO_PAGE_SCROLL = "document.documentElement.scrollHeight <= innerHeight"
_MARKUP = '<img src=x class=planted onerror="window.ran=1">'
_SPY = """
    window.heard = []; window.notified = [];
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (at) {
        heard.push(this.frequency.value);
        start.call(this, at);
    };
    window.Notification = class {
        static permission = "granted";
        constructor(title) { notified.push(title); }
    };
    document.hasFocus = () => false;
"""


def test_two_dispatchers_answer_at_once_and_one_gets_it(served, new_page):
    panels = [Panel(new_page(), served.url, name) for name in ("day", NIGHT.name)]
    served.text()
    held = []
    for panel in panels:
        panel.page.route("**/commands", lambda route: held.append(route), times=1)
        panel.press("Answer", "#ringing")
        eventually(lambda panel=panel: panel.page.title() and len(held) > panels.index(panel))

    for route in held:
        route.continue_()

    winner = eventually(lambda: served.latest()["dispatcher"])
    won, lost = panels if winner == "day" else reversed(panels)
    expect(won("#message")).to_be_enabled()
    expect(lost("#error-message")).to_contain_text(f"{winner} has this session")
    expect(lost("#message")).to_be_disabled()


def test_a_restart_is_unmistakable_and_heals_with_nothing_missed_or_doubled(served, feed, new_page):
    panel = Panel(new_page(), served.url)
    served.text("one")
    panel.answer()
    panel("#message").fill("Still here")

    served.kill()
    expect(panel("#banners")).to_contain_text("CONNECTION LOST")
    panel("#message").press("Enter")
    expect(panel("#error-message")).to_contain_text("It is safe to try again")
    served.restart().text("two")

    expect(panel("#links")).to_contain_text("Connected")
    panel("#message").press("Enter")
    expect(panel(".message .text")).to_have_text(["one", "two", "Still here"])
    assert eventually(lambda: feed.texts) == ["Still here"]


def test_a_text_rings_chimes_flashes_and_notifies(served, new_page):
    page = new_page()
    page.add_init_script(_SPY)
    panel = Panel(page, served.url)

    def times_heard(pitch):
        return page.evaluate("heard").count(pitch)

    served.text("first")
    eventually(lambda: times_heard(880) >= 4)  # twice in each ring
    assert "1 RINGING" in page.title()
    panel.answer()
    page.evaluate("heard.length = 0")
    served.text("second")

    expect(panel("#mine")).to_contain_text("2 new")
    eventually(lambda: times_heard(1175))
    assert {"Text to 911: 916-555-0123", "New text: 916-555-0123"} <= set(page.evaluate("notified"))


def test_carrier_trouble_shows_in_the_status_bar_and_a_failure_offers_a_resend_or_a_call(
    served, feed, new_page
):
    panel = Panel(new_page(), served.url)
    served.text()
    panel.answer()
    feed.down = True
    panel.send("Where are you?")
    expect(panel("#links")).to_contain_text("Carrier: The carrier returned HTTP 503; retrying")
    feed.down = False

    failure = {
        "id": eventually(lambda: feed.received)[0]["id"],
        "status": "failed",
        "detail": "The phone is off",
    }
    served.webhook(TCC, failure, "/carriers/tcc/status")

    expect(panel.prompt("resend_failed")).to_contain_text("The phone is off")
    expect(panel.prompt("resend_failed").get_by_role("button")).to_have_text(
        ["Send again", "Record a call", "Dismiss"]
    )


def test_a_500_message_session_beside_200_waiting(served, new_page):
    for number in range(500):
        served.text(f"message {number}")
    session = served.do(served.latest(), "accept")
    for area in (916, 530):
        for line in range(100):
            served.text("help", sender=f"+1{area}55501{line:02}", to="911")
    panel = Panel(new_page(), served.url)
    expect(panel("#ringing-count")).to_have_text("200")
    panel("#ringing").hover()
    last = panel("#ringing .card", has_text="530-555-0199")
    eventually(lambda: panel.page.mouse.wheel(0, 5000) or last.count())
    panel("#mine .open").click()
    expect(panel(".message.in").last).to_be_in_viewport()

    panel("#conversation").evaluate("log => log.scrollTo(0, 0)")
    served.text("the newest", sender=session["caller"])
    expect(panel(".message.in")).to_have_count(501)
    expect(panel(".message.in").first).to_be_in_viewport()
    expect(panel("#newer")).to_be_visible()
    panel.page.keyboard.press("Alt+e")
    expect(panel("#error-message")).to_contain_text("Read it first")

    expect(panel(".message.in", has_text="the newest")).to_be_in_viewport()
    assert panel.page.evaluate(_NO_PAGE_SCROLL)


def test_an_urgent_text_does_not_move_the_card_under_the_pointer(installation, feed, new_page):
    installation.configure("timers.answer_target_seconds = 600", send_url=feed.url).start("serve").text(
        "loud party"
    )
    panel = Panel(new_page(), installation.url)
    panel("#ringing .answer").hover()
    # The hold lapses when the pointer rests, however slow this machine is.
    panel.page.evaluate("setInterval(() => document.dispatchEvent(new Event('pointermove')), 100)")

    installation.text("he has a gun", sender="+19165550131")
    expect(panel("#ringing .words")).to_have_text(["loud party", "he has a gun"])

    panel.page.mouse.move(700, 400)
    expect(panel("#ringing .words")).to_have_text(["he has a gun", "loud party"])


def test_markup_from_a_caller_a_carrier_and_cad_stays_text(installation, feed, new_page):
    with Cad() as cad:
        cad.number = _MARKUP
        installation.configure(cad.settings, send_url=feed.url).start("serve")
        civic = _MARKUP.replace("<", "&lt;")
        fields = TCC.text(
            f"{_MARKUP} gun idk 915 Main St",
            sender=_MARKUP,
            location={"pidf": f"<presence><civicAddress><RD>{civic}</RD></civicAddress></presence>"},
        )
        installation.webhook(TCC, fields | {"attachments": [{"content_type": _MARKUP, "url": _MARKUP}]})
        panel = Panel(new_page(), installation.url, "supervisor")
        panel.answer()
        failure = {"id": eventually(lambda: feed.received)[0]["id"], "status": "failed", "detail": _MARKUP}
        installation.webhook(TCC, failure, "/carriers/tcc/status")
        panel.confirm_location(_MARKUP)
        panel.open_incident("211P")
        panel.choose("Attachments")

        for place in (
            "#mine",
            "#heading",
            ".message.in",
            "#phone-location",
            "#prompts",
            "#incidents",
            "dialog",
        ):
            expect(panel(place)).to_contain_text(_MARKUP)
        assert panel.page.evaluate("[document.querySelectorAll('.planted').length, window.ran]") == [0, None]
        panel.page.goto(f"{installation.url}/board")
        expect(panel("#rows")).to_contain_text(_MARKUP)
        expect(panel(".planted")).to_have_count(0)
    policy = httpx.get(installation.url, trust_env=False).headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';")
    assert "unsafe" not in policy
