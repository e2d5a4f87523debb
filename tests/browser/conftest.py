import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.pages import Panel, Phones
from tests.support.stand_ins import Feed

_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
# Chromium logs every refused request, and every failed reconnection, as an error.
_EXPECTED = (
    "status of 401",
    "status of 409",
    "status of 422",
    "net::ERR_CONNECTION",
    "net::ERR_EMPTY_RESPONSE",
    "net::ERR_SOCKET_NOT_CONNECTED",
)

expect.set_options(timeout=30_000)


# Not for the whole session: while it runs, Playwright's event loop would block the async tests'.
@pytest.fixture(scope="module")
def browser(lacking):
    chromium = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if chromium is None:
        lacking("Chromium is not installed: there is no chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_OFFLINE)


@pytest.fixture
def new_page(browser, installation):
    """Each page has its own cookies. A script's error or a blocked resource on any of them fails the test."""
    contexts, errors = [], []

    def open_page(**options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert [error for error in errors if not any(words in error for words in _EXPECTED)] == []


@pytest.fixture
def demo(installation):
    return installation.start("demo", "--listen", "127.0.0.1:0", "--no-history")


@pytest.fixture
def phones(demo, new_page):
    return Phones(new_page(), demo.url)


@pytest.fixture
def trainee(demo, new_page):
    return lambda name="dispatcher": Panel(new_page(), demo.url, name, "demo")


@pytest.fixture
def feed():
    with Feed() as running:
        yield running


@pytest.fixture
def served(installation, feed):
    return installation.configure(send_url=feed.url).start("serve")
