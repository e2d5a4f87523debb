"""A call over SIP in the demo, from the simulated phone to the panel and back."""

from playwright.sync_api import expect

from tests.support.pages import Panel, Phones, check_with_axe


def test_a_phone_texts_through_the_sip_listener_and_its_provider_hangs_up(installation, new_page):
    installation.start("demo", "--listen", "127.0.0.1:0", "--no-history")
    phones, panel = (
        Phones(new_page(), installation.url),
        Panel(new_page(), installation.url, "dispatcher", "demo"),
    )
    expect(panel("#links")).to_contain_text("Link esinet: alive")
    phones.start("Over SIP")
    panel.answer()
    panel.send("Are you safe?")
    phones.expect_last("Are you safe?")
    panel.choose("Call details")
    expect(panel("dialog")).to_contain_text("Provider: Simulated Wireless")
    check_with_axe(panel.page)
    panel.press("Close", "dialog")

    phones.phone.get_by_label("On").uncheck()
    expect(panel("#heading")).to_contain_text("Replies can't reach the caller")
    expect(panel.prompt("link_ended")).to_be_visible()
    phones.phone.get_by_label("On").check()
    phones.text("still here")
    expect(panel("#heading")).not_to_contain_text("Replies can't reach the caller")
    panel.send("Stay inside.")
    phones.expect_last("Stay inside.")
