from playwright.sync_api import expect

from tests.support.pages import Panel


def test_choosing_between_two_streets_then_correcting_with_a_pin_and_by_search(phones, trainee):
    panel = trainee()
    phones.start("Which street?")
    panel.answer()
    expect(panel("#map .pin.suggested")).to_have_count(2)
    panel.press("Rebid")
    expect(panel("#phone-location")).to_contain_text("10th Ave, accurate to 130 ft")
    expect(panel("#suggestions li", has_text="10th St")).to_contain_text("The phone is about")

    panel.follow("greet")
    phones.expect_last("Is the emergency at 1210 10th Ave, Sacramento?")
    panel.follow("confirm_location")
    expect(panel("#map .pin.verified")).to_be_visible()
    expect(panel("#map .map-label", has_text="10th Ave")).to_have_count(1)

    panel("#place").fill("the alley behind it")
    panel("#map").click(position={"x": 200, "y": 60})
    expect(panel("#map .pin.proposed")).to_be_visible()
    panel.press("Correct")
    expect(panel("#location")).to_have_text("the alley behind itVerifiedSacramento")

    panel("#map").click(position={"x": 60, "y": 120})
    panel("#place").fill("1200 West Capitol Ave")
    panel.press("Correct")
    expect(panel("#location")).to_contain_text("1200 West Capitol AveVerifiedWest Sacramento")

    panel("#place").fill("1110 w capitl")
    panel("#places").get_by_text("1110 W Capitol Ave").click()
    panel.page.keyboard.press("Enter")
    expect(panel.prompt("transfer")).to_contain_text("Yolo County")


def test_with_no_map_the_place_is_still_read_back_and_the_jurisdiction_chosen(served, feed, new_page):
    served.text("fight at 8400 Laguna Palms Way")
    panel = Panel(new_page(), served.url)
    panel.answer()
    expect(panel.prompt("greet")).to_contain_text("Not on the map.")
    panel.follow("greet")
    expect(panel("#location")).to_contain_text("Jurisdiction not known")

    panel("#jurisdiction").select_option("Elk Grove")
    panel.press("Confirm")

    expect(panel.prompt("transfer")).to_contain_text("Elk Grove Police")
    expect(panel("#map")).to_be_hidden()
