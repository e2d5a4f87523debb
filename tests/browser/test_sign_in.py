"""Signing in, in Chromium: through a real identity provider, and with a second factor."""

import shutil
import subprocess
import tomllib

import pyotp
import pytest
from playwright.sync_api import expect

from tests.support.carriers import PUBLIC_URL
from tests.support.pages import check_with_axe
from tests.support.people import PASSWORD
from tests.support.process import ROOT, free_port


@pytest.fixture
def provider(installation, lacking):
    """The provider's process. The gateway is running, with the cjis policy."""
    if not (shutil.which("node") and shutil.which("npm")):
        lacking("Node is not installed: there is no node or npm on the PATH")
    subprocess.run([ROOT / "scripts/js/install"], check=True)
    port = free_port()
    installation.configure(f"""
        sign_in.policy = "cjis"
        [sign_in.oidc]
        issuer = "http://127.0.0.1:{port}"
        client_id = "text911"
        client_secret = "tests only: a+b"
    """)
    settings = installation.settings.read_text()
    url = f"http://{tomllib.loads(settings)['listen']}"
    installation.settings.write_text(settings.replace(PUBLIC_URL, url))
    command = ["node", ROOT / "scripts/js/identity-provider.js", str(port), f"{url}/api/v1/sso/callback"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            installation.start("serve")
            assert "listening\n" in process.stdout
            yield process
        finally:
            process.kill()


@pytest.fixture
def open_page(provider, installation, new_page):
    def opened():
        page = new_page()
        # The provider's pages link to a font on the internet.
        page.route(lambda url: "//127.0.0.1:" not in url, lambda route: route.fulfill(body=""))
        page.goto(installation.url)
        page.get_by_label("I understand and agree").check()
        return page

    return opened


def through_the_provider(page, name):
    page.get_by_role("button", name="Use single sign-on").click()
    page.locator("[name=login]").fill(name)
    page.locator("[name=password]").fill("any")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Continue").click()


def with_a_password(page, password):
    page.get_by_label("Name").fill("day")
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")


def test_single_sign_on_and_then_a_local_account_when_the_provider_is_down(provider, installation, open_page):
    page = open_page()
    check_with_axe(page)
    through_the_provider(page, "dispatchers")
    installation.text("someone is at my door")
    expect(page.locator("#user")).to_have_text("county.dispatchers")
    expect(page.locator("#ringing")).to_contain_text("someone is at my door")

    page = open_page()
    through_the_provider(page, "librarians")
    expect(page.locator(".sign-in form .problem")).to_contain_text("no role")

    provider.kill()
    provider.wait()
    page = open_page()
    page.get_by_role("button", name="Use single sign-on").click()
    expect(page.locator(".sign-in form .problem")).to_contain_text("Sign in with your local password")
    page.get_by_label("I understand and agree").check()
    with_a_password(page, PASSWORD)
    for chosen in ("password1", "plum trolley mailbox"):
        page.get_by_label("New password", exact=True).fill(chosen)
        page.get_by_label("New password again").fill(chosen)
        page.keyboard.press("Enter")
        if chosen == "password1":
            expect(page.locator("dialog .problem")).to_contain_text("too common")
    app = pyotp.TOTP(page.locator("dialog code").inner_text().replace(" ", ""))
    check_with_axe(page)
    page.get_by_label("Code from the app").fill(app.now())
    page.keyboard.press("Enter")
    recovery_code = page.locator("dialog pre").inner_text().split()[0]
    page.get_by_role("button", name="Close").click()
    expect(page.locator("#ringing")).to_contain_text("someone is at my door")

    page = open_page()
    with_a_password(page, "plum trolley mailbox")
    page.get_by_label("Code from your app").fill(recovery_code)
    page.keyboard.press("Enter")
    expect(page.locator("#user")).to_have_text("day")
