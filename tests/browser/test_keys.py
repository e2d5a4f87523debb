"""Working without the mouse."""

from playwright.sync_api import expect

from tests.support.pages import Panel

_CALLERS = ["+19165550131", "+19165550132", "+19165550133"]


def test_from_the_ring_to_cad_in_four_keys_and_on_to_the_end(phones, trainee):
    panel = trainee().counting_keys()
    keyboard = panel.page.keyboard
    phones.text("man with a gun is robbing 915 i st")
    expect(panel("#ringing")).to_contain_text("Weapon")

    keyboard.press("F2")
    expect(panel.prompt("greet")).to_contain_text("915 I St")
    panel.next_step("greet")
    phones.expect_last("Is the emergency at 915 I St, Sacramento?")
    phones.text("yes")
    expect(panel(".message.in").last).to_contain_text("yes")
    panel.next_step("confirm_location")
    panel.next_step("open_incident")

    expect(panel("#incidents")).to_contain_text("-000001")
    expect(panel("#incidents")).to_contain_text("211P")
    assert panel.keys == ["F2", "F4", "F4", "F4"]

    expect(panel("#message")).to_be_focused()
    keyboard.type("/weapons\n")
    phones.expect_last("Does anyone have a weapon?")
    keyboard.type("?")
    expect(panel("dialog")).to_contain_text("Copy the address")
    keyboard.press("Escape")
    keyboard.press("Alt+t")
    expect(panel("dialog")).to_contain_text("Transfer")
    keyboard.press("Escape")
    keyboard.press("Alt+c")
    panel.expect_state("closing")
    keyboard.press("Alt+e")
    panel.expect_state("ended")


def test_three_sessions_keep_their_own_drafts_through_texts_and_a_reload(served, feed, new_page):
    panel = Panel(new_page(), served.url)
    keyboard = panel.page.keyboard
    for caller in _CALLERS:
        served.text(sender=caller)
        expect(panel("#ringing-count")).to_have_text("1")
        keyboard.press("F2")
        expect(panel("#addressee")).to_contain_text(caller[-4:])
        expect(panel("#message")).to_be_focused()
        keyboard.type(f"For {caller[-2:]}: is it 1/2 way?")

    served.text("he has a knife", sender=_CALLERS[0])
    expect(panel("#mine")).to_contain_text("he has a knife")
    expect(panel("#message")).to_be_focused()
    panel.page.reload()
    expect(panel("#mine .card")).to_have_count(3)
    expect(panel("#message")).to_have_value("For 33: is it 1/2 way?")
    for _ in _CALLERS:
        keyboard.press("Alt+ArrowDown")
        keyboard.press("Enter")
        expect(panel(".message.out")).to_contain_text("Sent")

    sent = [(each["to"], each["text"]) for each in feed.received]
    assert sent == [(caller, f"For {caller[-2:]}: is it 1/2 way?") for caller in _CALLERS]


def test_copying_and_spelling_out_a_message(served, feed, new_page):
    panel = Panel(new_page(permissions=["clipboard-read"]), served.url)
    served.text("idk what to do")
    panel.answer()
    panel.confirm_location("915 I St")
    expect(panel(".message.in mark")).to_have_attribute("data-meaning", "I do not know")

    def copied(key):
        panel.page.keyboard.press(key)
        return panel.page.evaluate("navigator.clipboard.readText()")

    assert [copied("Alt+n"), copied("Alt+a")] == ["916-555-0123", "915 I St"]
    assert copied("Alt+x").endswith(" caller: idk what to do")

    panel("#message").fill("😱 r u on R Street?")
    expect(panel("#underlines mark")).to_have_text(["😱", "r", "u"])
    expect(panel("#length")).to_contain_text("UCS-2")
    panel.page.keyboard.press("F8")
    expect(panel("#message")).to_have_value("are you on R Street?")
    expect(panel("#length")).to_have_text("1 SMS · 140 left")
