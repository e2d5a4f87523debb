"""Every page, for people who see it differently."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.pages import Panel, Phones

_WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
_FITS = "document.body.scrollHeight <= innerHeight && document.body.scrollWidth <= innerWidth"


def check(page):
    results = Axe().run(page, options=_WCAG)
    assert results.violations_count == 0, results.generate_report()


@pytest.mark.parametrize(("theme", "width", "height"), [("light", 1366, 768), ("dark", 1920, 1080)])
def test_axe_finds_nothing_and_the_panel_fits_the_screen(demo, new_page, theme, width, height):
    page, other = (
        new_page(color_scheme=theme, viewport={"width": width, "height": height}) for _ in range(2)
    )
    page.goto(demo.url)
    expect(page.get_by_label("Password")).to_be_visible()
    check(page)
    phones, panel = Phones(other, demo.url), Panel(page, demo.url, "dispatcher", "demo")
    phones.start("Spanish")
    panel.answer()
    panel.follow("greet")
    panel.open_incident("415DV")
    phones.text("omg زوجي يضربني 1210 10th")
    panel("#message").fill("r u safe")
    for scenario in ("Caller hiding", "Robbery"):
        phones.start(scenario)
    expect(panel("#mend")).to_be_visible()
    check(page)
    check(other)
    assert page.evaluate(_FITS)

    panel.press("Settings")
    page.get_by_label("Text size").select_option("largest")
    page.get_by_label("Theme").select_option("dark" if theme == "light" else "light")
    check(page)
    assert page.evaluate(_FITS)

    page.goto(f"{demo.url}/board")
    expect(panel("#rows")).to_contain_text("415DV")
    expect(panel("html")).to_have_attribute("data-size", "largest")
    check(page)
