"""Times a key press until the panel has painted it, in Chromium, with many sessions waiting."""

import shutil
from statistics import median

import click
from benchmarks import gateway_process
from benchmarks.measurements import percentile, show
from playwright.sync_api import expect, sync_playwright

from tests.support.pages import Panel
from tests.support.process import SQLITE, eventually

_AREAS = (916, 530, 279, 209, 707, 415, 510, 925, 408, 650)
_TEXTS = ("my dad collapsed at {} Q St", "shots fired at 10th and J", "loud party at {} N St", "help")

# From the key's own time stamp, so that waiting behind other work counts, until the next frame is painted.
_WATCH_KEYS = """
    window.paints = [];
    addEventListener("keydown", ({ key, timeStamp }) => {
        if (key === "Alt") return;
        requestAnimationFrame(() => {
            const { port1, port2 } = new MessageChannel();
            port1.onmessage = () => paints.push(performance.now() - timeStamp);
            port2.postMessage(null);
        });
    }, true);
"""


@click.command(help=__doc__)
@click.option("--waiting", default=500, type=click.IntRange(1, 100 * len(_AREAS)))
@click.option("--presses", default=100)
def measure(waiting, presses):
    with gateway_process.running(SQLITE) as gateway, sync_playwright() as playwright:
        node = gateway.nodes[0]
        for index in range(waiting):
            words = _TEXTS[index % len(_TEXTS)].format(100 + 7 * index)
            node.text(words, sender=f"+1{_AREAS[index // 100]}55501{index % 100:02}")
        eventually(lambda: not gateway.has_work())
        chromium = shutil.which("chromium-headless-shell") or shutil.which("chromium")
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        panel = Panel(browser.new_page(viewport={"width": 1920, "height": 1080}), node.url)
        expect(panel("#ringing-count")).to_have_text(str(waiting), timeout=60_000)
        expect(panel("#ringing .group").first).to_be_attached(timeout=60_000)
        panel.page.evaluate(_WATCH_KEYS)
        for what, key, times, rest_ms in (
            ("answering (F2)", "F2", presses // 3, 1000),
            ("typing a letter", "a", presses, 100),
            ("changing sessions (Alt+Down)", "Alt+ArrowDown", presses, 150),
        ):
            paints = _press(panel.page, key, times, rest_ms)
            show(f"{what} with {waiting} waiting, median", median(paints), "ms", places=0)
            show("  p95", percentile(paints, 0.95), "ms", "under 100", places=0)


def _press(page, key, times, rest_ms):
    for _ in range(times):
        page.keyboard.press(key)
        page.wait_for_timeout(rest_ms)
    return page.evaluate("paints.splice(0)")
