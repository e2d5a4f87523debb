"""Every page, for people who see it differently."""

import pytest
from playwright.sync_api import expect

from tests.support.pages import Panel, Phones, check_with_axe

_FITS = "document.body.scrollHeight <= innerHeight && document.body.scrollWidth <= innerWidth"


@pytest.mark.parametrize(("theme", "width", "height"), [("light", 1366, 768), ("dark", 1920, 1080)])
def test_axe_finds_nothing_and_the_panel_fits_the_screen(demo, new_page, theme, width, height):
    page, other = (
        new_page(color_scheme=theme, viewport={"width": width, "height": height}) for _ in range(2)
    )
    page.goto(demo.url)
    expect(page.get_by_label("Password")).to_be_visible()
    check_with_axe(page)
    phones, panel = Phones(other, demo.url), Panel(page, demo.url, "dispatcher", "demo")
    phones.start("Spanish")
    panel.answer()
    panel.follow("greet")
    panel.open_incident("415DV")
    phones.text("omg زوجي يضربني 1210 10th")
    panel("#message").fill("r u safe")
    for scenario in ("Caller hiding", "Robbery"):
        phones.start(scenario)
    expect(panel("#spell-out")).to_be_visible()
    check_with_axe(page)
    check_with_axe(other)
    assert page.evaluate(_FITS)

    panel.press("Settings")
    page.get_by_label("Text size").select_option("largest")
    page.get_by_label("Theme").select_option("dark" if theme == "light" else "light")
    check_with_axe(page)
    assert page.evaluate(_FITS)

    page.goto(f"{demo.url}/board")
    expect(panel("#rows")).to_contain_text("415DV")
    expect(panel("html")).to_have_attribute("data-size", "largest")
    check_with_axe(page)
