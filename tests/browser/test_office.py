"""The supervisor's and the admin's pages."""

import re

from playwright.sync_api import expect

from tests.support.pages import Panel, check_with_axe
from tests.support.people import NIGHT


def check_both_themes(page):
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        check_with_axe(page)


def test_reviewing_the_demos_week(installation, new_page):
    installation.start("demo", "--listen", "127.0.0.1:0")
    assert "Alarm" not in installation.log.read_text()
    page, held = new_page(), []
    page.route(re.compile("/audit/sessions"), lambda request: held.append(request), times=1)
    office = Panel(page, f"{installation.url}/search", "supervisor", "demo")
    page.get_by_label("Words", exact=True).fill("doors")
    held[0].continue_()
    expect(office("#found table")).to_be_visible()
    expect(page.get_by_label("Words", exact=True)).to_have_value("doors")
    page.get_by_label("Compliance").select_option("to_review")
    office.press("Search")
    expect(office(".title")).to_have_text("Review queue")
    expect(office("#found tbody tr").first).to_contain_text("trying car doors")
    assert "words=doors" in page.url
    check_both_themes(page)

    office("#found tbody a").first.click()
    expect(office(".links").first).to_contain_text("Record verified")
    office(".findings a").first.click()
    expect(office(".timeline :target")).to_be_in_viewport()
    office.press("Sign off")
    office.fill_dialog(comment="<b>Spoke to them</b>")
    expect(office(".timeline")).to_contain_text("Signed off: <b>Spoke to them</b>")
    check_both_themes(page)

    page.get_by_text("Redacted copy").click()
    office("[data-kind=in] .words").first.dblclick(position={"x": 10, "y": 10})
    office.press("Mask selection")
    expect(office("[data-kind=in] .masked").first).to_have_text(re.compile("someone", re.IGNORECASE))
    page.get_by_label("Words to mask").fill("doors")
    office.press("Mask")
    expect(office(".aside")).to_contain_text("Undo masking “doors”")
    check_both_themes(page)
    page.goto(installation.url + page.get_by_text("Printable page").get_attribute("href"))
    expect(office("footer")).to_contain_text("Verified when exported. Digest")
    expect(office("body")).not_to_contain_text("doors")
    check_with_axe(page)

    page.goto(f"{installation.url}/reports")
    expect(office(".tiles .box")).to_have_count(13)
    check_both_themes(page)
    page.goto(f"{installation.url}/records")
    office.press("Verify every session")
    expect(office("[role=status]")).to_contain_text("Nothing was altered")
    expect(office("table")).to_contain_text("redact=true")
    check_both_themes(page)


def test_watching_noting_reassigning_and_taking_over_from_the_floor(served, new_page):
    floor = Panel(new_page(), f"{served.url}/floor", "supervisor")
    served.text("he has a gun")
    expect(floor("#attention")).to_contain_text("Nobody is logged on")
    check_both_themes(floor.page)
    floor.press("Acknowledge")
    expect(floor("#attention")).to_be_empty()
    day = Panel(new_page(), served.url)
    day.answer()
    served.api("/desk", {"type": "log_on"}, NIGHT)
    expect(floor("#people li")).to_have_count(2)

    floor("#sessions button").click()
    expect(floor("#entries")).to_contain_text("he has a gun")
    floor.press("Private note")
    floor.fill_dialog(text="Ask where he is")
    expect(day("#mine")).to_contain_text("Note")
    floor.press("Reassign")
    floor.fill_dialog(to="night", briefing="Armed man")
    expect(floor("#sessions")).to_contain_text("day → night")
    floor.press("Take over")

    expect(floor("#message")).to_be_enabled()
    expect(day("#message")).to_be_disabled()


def test_an_admin_adds_and_disables_a_user(served, new_page):
    admin = Panel(new_page(), f"{served.url}/users", "admin")
    admin.press("Add a user")
    admin.fill_dialog(name="trainee", password="a long enough password")
    expect(admin("table")).to_contain_text("trainee")
    check_both_themes(admin.page)
    trainee = Panel(new_page(), served.url, "trainee", "a long enough password")

    admin.press("Disable", "tr:has-text('trainee')")

    expect(trainee.page.get_by_label("Password")).to_be_visible()


def test_a_supervisor_overrules_shares_feedback_and_moves_on(served, new_page):
    for caller in ("+19165550131", "+19165550132"):
        served.text("loud party", sender=caller)
        session = served.do(served.do(served.latest(caller), "accept"), "open_incident", type_code="415E")
        served.do(session, "end", seen=session["seq"], reason="Busy")
    office = Panel(new_page(), f"{served.url}/search?flag=to_review", "supervisor")
    expect(office(".tabs")).to_contain_text("Needs review (2)")
    office("#found tbody a").first.click()

    office.press("Overrule: The location was not verified")
    office.fill_dialog(reason="An officer was there")
    expect(office(".ruling")).to_contain_text("An officer was there")
    office.press("Share feedback")
    office.fill_dialog(comment="Send the closing")
    expect(office(".aside")).to_contain_text("Not yet")
    office.press("Next")
    expect(office(".title")).to_contain_text("916-555-0131")

    panel = Panel(new_page(), served.url)
    panel.press("Feedback (1 new)")
    expect(panel("dialog")).to_contain_text("Send the closing")
    panel.press("Acknowledge", "dialog")
    expect(panel("#feedback")).to_have_text("Feedback")
