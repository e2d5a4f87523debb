"""Each of the demo's scenarios, played through."""

import pytest
from playwright.sync_api import expect


@pytest.fixture
def play(phones, trainee):
    def start(scenario):
        panel = trainee()
        phones.start(scenario)
        panel.answer()
        return panel

    return start


def test_robbery(play, phones):
    panel = play("Robbery")
    panel.confirm_location("915 I St")
    panel.open_incident("211P")
    panel.press("Ask: Weapons")
    phones.expect_last("Does anyone have a weapon?")
    panel.page.get_by_label("Weapons", exact=True).fill("a handgun")
    panel.page.keyboard.press("Enter")
    expect(panel("#entries")).to_contain_text("Weapons: a handgun")
    panel.close_and_end()


def test_caller_hiding(play, phones):
    panel = play("Caller hiding")
    expect(panel("#silent-warning")).to_be_visible()
    phones.phone.get_by_role("button", name="Photo").click()
    expect(panel(".message.held")).to_contain_text("HELD, not sent")
    panel.follow("send_held", "Dismiss")

    panel.press("Record call")
    panel.fill_dialog(notes="Open line")
    panel.fill_dialog(reason="She asked us to listen")
    expect(panel("#entries")).to_contain_text("Departed from Caller safety: She asked us to listen")
    expect(phones.received).to_have_count(0)


def test_no_response(play, phones):
    panel = play("No response")
    panel.follow("greet")
    expect(panel.prompt("send_nonresponse")).to_be_visible(timeout=60_000)
    panel.follow("send_nonresponse")
    phones.expect_last("I will be calling this device to further assist you.")
    panel.follow("voice_call", "No answer or voicemail")
    panel.follow("judge_first_text", "No emergency, no location")
    panel.follow("enter_advised")
    panel.close_and_end()


def test_photo(play, phones, trainee):
    panel = play("Photo")
    phones.expect_last("did not go through")
    expect(panel(".message.in")).to_contain_text("The caller tried to send an attachment.")
    expect(panel.page.get_by_role("button", name="Attachments")).to_have_count(0)

    supervisor = trainee("supervisor")
    supervisor("#others .open").click()
    supervisor.press("Attachments")
    expect(supervisor("dialog")).to_contain_text("https://mms.example/")
    supervisor.press("Record a request for a copy")
    supervisor.fill_dialog(notes="The provider's legal desk")
    expect(panel("#entries")).to_contain_text("Recorded a request for a copy")


def test_outside_the_city(play, phones):
    panel = play("Outside the city")
    panel.confirm_location("1110 West Capitol Ave")
    panel.follow("transfer")
    phones.expect_last("Yolo County 911 Dispatch")
    panel.follow("direct_to_call", "Not safe or not able: ask their name")
    phones.expect_last("What is your name?")
    panel.follow("voice_relay")
    panel.fill_dialog(name="Not given", taken_by="Console 4")
    expect(panel("#incidents")).to_contain_text("ADV")
    panel.close_and_end()


def test_medical(play, phones, trainee):
    panel, fire = play("Medical"), trainee("fire")
    panel.confirm_location("1400 N St")
    panel.open_incident("945")
    panel.follow("transfer_to_fire")
    panel.press("Private note")
    panel.fill_dialog(text="Caller sounds young")

    fire.answer()
    expect(fire("#entries")).to_contain_text("my dad fell")
    expect(fire("#entries")).to_contain_text("Caller sounds young")

    panel.follow("call_fire")
    panel.follow("confirm_no_crime", "No")
    panel.follow("give_fire_number")
    phones.expect_last("916-555-0111")
    expect(panel("#others .card")).to_have_count(0)
    fire.open_incident("901A")
    fire.close_and_end()
    expect(phones.phone).not_to_contain_text("sounds young")


def test_bomb_threat(play, phones, trainee):
    panel = play("Bomb threat")
    panel.confirm_location("720 9th St")
    panel.open_incident("994")
    panel.follow("notify_supervisor")
    panel.follow("bomb_facility", "County Courthouse")
    panel.follow("notify_courthouse")
    panel.follow("notify_sergeant")
    panel.press("Ask: Type of device")
    phones.expect_last("what kind of device")
    panel.follow("evacuation", "They are evacuating")
    panel.fill_dialog(evacuation_location="The park across the street")
    panel.close_and_end()

    supervisor = trainee("supervisor")
    supervisor("#others .open").click()
    supervisor.follow("notify_watch_commander")
    expect(panel("#others .card")).to_have_count(0)


def test_shift_relief(phones, trainee):
    panel = trainee()
    phones.start("Shift relief")
    panel("#ringing .open").filter(has_text="Briefing from relief").click()
    expect(panel.prompt("acknowledge_briefing")).to_contain_text("weapons not asked")
    panel.follow("acknowledge_briefing")
    panel.open_incident("415DV")
    panel.close_and_end()


def test_spanish(play, phones):
    panel = play("Spanish")
    expect(panel(".message.in").first).to_contain_text("cuchillo: knife")
    expect(panel("#language-note")).to_contain_text("No translator is set up")
    expect(panel.prompt("greet")).to_contain_text("Is the emergency at 16th St & J St?")
    panel.follow("greet")
    phones.expect_last("¿La emergencia es en 16th St & J St?")
    expect(panel(".message.out")).to_contain_text("In Spanish and English, model-translated preset")


def test_abbreviations(play, phones):
    panel = play("Abbreviations")
    panel.follow("plain_language")
    phones.expect_last("Please use plain words")
    panel("#message").fill("r u ok")
    panel("#message").press("Enter")
    expect(panel("dialog")).to_contain_text("write “are” for r")
