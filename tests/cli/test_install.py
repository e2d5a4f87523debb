"""Installed as a user would install it, and run from a folder outside the checkout."""

import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.support.process import ROOT


def run(*command, **more):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **more)


@pytest.fixture
def clone(tmp_path):
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("this is not a git checkout")
    run("git", "clone", "--quiet", ROOT, tmp_path / "clone")
    return tmp_path / "clone"


def check_the_demo(installation, program):
    installation.program = [program]
    installation.start("demo", "--listen", "127.0.0.1:0")

    for path in ("/", "/static/panel/main.js", "/leaflet/leaflet.css", "/demo", "/demo/static/phones.js"):
        assert installation.http.get(path).status_code == 200
    assert installation.http.post("/demo/scenarios/robbery").status_code == 204
    installation.process.terminate()
    assert installation.process.wait() == 0


@pytest.mark.installs
def test_a_wheel_built_from_git_holds_everything(installation, tmp_path, clone):
    """It borrows its dependencies from this environment, to save minutes. The next test installs them."""
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    (next(tmp_path.glob("venv/lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    pip = sys.executable, "-m", "pip", "--python", tmp_path / "venv/bin/python"
    run(*pip, "install", "--no-deps", "--ignore-installed", f"git+file://{clone}")
    shutil.rmtree(clone)

    check_the_demo(installation, tmp_path / "venv/bin/text911")


@pytest.mark.installs
def test_scripts_run_in_a_fresh_clone(installation, clone):
    run(clone / "scripts/run", "--version")

    check_the_demo(installation, clone / "scripts/run")
