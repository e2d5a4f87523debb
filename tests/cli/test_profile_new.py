"""A county's administrator starts from nothing: `profile new`, `init --profile` and `check`."""

import json
import re
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner, _NamedTextIOWrapper

from gateway.cli import text911
from gateway.profile.load import load_profile
from tests.support.call import Call
from tests.support.carriers import SECRET
from tests.support.gateway import running_gateway
from tests.support.people import DAY, SUPERVISOR

PINE = "--name", 'Pine "County" Sheriff', "--time-zone", "America/Denver"
PIPED = "Pine County Sheriff\nAmerica/Denver\nPine County\nT\n\nn\n\nE,P1,P2\n\n\nPine Fire\n303-555-0111\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, stdin=""):
    result = CliRunner().invoke(text911, arguments, input=stdin)
    return result.output if result.exit_code == 0 else f"failed: {result.exception}"


def test_piped_answers_make_a_profile_that_passes_check_and_has_nothing_of_sacramentos():
    assert "init --profile pine" in run("profile", "new", "pine", stdin=PIPED)
    assert "another agency" not in run("init", "--profile", "pine")
    profile = load_profile("pine")

    assert "profile: Pine County Sheriff, 10 type codes" in run("check")
    assert dict(profile.policy) == {"how_received": "T", "advised_on_transfer": False, "refuse_media": False}
    assert ["placeholders" in each for each in profile.warnings()] == [True]
    assert list(profile.agencies) == ["another", "main", "fire"]
    procedure = profile.model_dump_json(exclude={"languages", "cues", "replies", "word_groups", "details"})
    assert not re.search(r"Sacramento|532\.|500\.02|927P", procedure)


def test_its_fire_agency_is_prompted():
    run("profile", "new", "pine", stdin=PIPED)
    day = DAY.replace(agency="main")
    call = Call("my house is on fire", profile=load_profile("pine")).do("accept", day)

    assert call.prompt("tell_fire", "main").actions[0].command == {"type": "transfer", "agency": "fire"}


def test_flags_ask_nothing_and_take_the_countys_own_table():
    Path("cad.csv").write_text("Event Code,Description,Default Priority\nINFO,Advised,\nMISC,Other call,P2\n")
    codes = "--type-codes", "cad.csv", "--priorities", "p1 p2", "--advised", "info", "--fallback", "misc"

    run("profile", "new", "pine", *PINE, *codes, stdin="not an answer\n")
    profile = load_profile("pine")

    assert (profile.agencies["main"].name, profile.type_codes["MISC"].priority) == (PINE[1], "P2")
    assert list(profile.warnings()) == []


def test_at_a_terminal_a_wrong_answer_is_asked_again(monkeypatch):
    monkeypatch.setattr(_NamedTextIOWrapper, "isatty", lambda _: True)

    output = run("profile", "new", "pine", stdin="Pine\nMountain\nAmerica/Denver\n" + "\n" * 9)

    assert "'Mountain' is not a time zone" in output
    assert load_profile("pine").time_zone == "America/Denver"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (PINE[:2], "--time-zone: an answer is required"),
        ((*PINE, "--priorities", "1,1"), "--priorities: list each priority once"),
        ((*PINE, "--refuse-media", "maybe"), "--refuse-media: answer yes or no"),
        ((*PINE, "--type-codes", "none.csv"), "--type-codes: none.csv: No such file"),
        ((*PINE, "--fallback", "adv"), "--fallback: ADV sends nobody"),
        ((*PINE, "--fallback", "?"), "'?' is not a type code"),
        ((*PINE, "--fire-name", "Fire", "--fire-phone", "ask"), "is not a phone number"),
        ((*PINE, "--fire-phone", "303-555-0111"), "requires --fire-name"),
    ],
)
def test_a_wrong_answer_writes_nothing(arguments, cause):
    assert cause in run("profile", "new", "pine", *arguments)
    assert not Path("pine").exists()


def test_no_file_is_replaced():
    run("profile", "new", "pine", *PINE)
    assert "profile.toml already exists" in run("profile", "new", "pine", *PINE)

    Path("pine/profile.toml").unlink()
    assert "type_codes.csv already exists" in run("profile", "new", "pine", *PINE, "--advised", "INFO")


@pytest.mark.parametrize(
    ("folder", "name", "setting"),
    [
        (".", "concord", "./concord"),
        ("site", "concord", "../concord"),
        ("site", "san_antonio", "san_antonio"),
    ],
)
def test_init_names_a_folder_so_that_the_settings_find_it(folder, name, setting):
    run("profile", "new", "concord", *PINE)
    run("init", folder, "--profile", name)

    assert tomllib.loads(Path(folder, "text911.toml").read_text())["profile"] == setting
    assert "is ignored" not in run("check", "--config", f"{folder}/text911.toml")


def test_init_writes_nothing_for_an_unknown_profile():
    assert "neither shipped" in run("init", "--profile", "pine")
    assert not Path("text911.toml").exists()


def test_check_warns_of_a_folder_that_an_included_profile_hides():
    run("init")
    run("profile", "new", "sacramento", *PINE)

    assert 'set profile = "./sacramento"' in run("check")


def test_check_names_the_accounts_that_a_new_profile_leaves_without_a_desk(installation):
    settings = installation.configure().settings
    run("profile", "new", "pine", *PINE)
    settings.write_text(settings.read_text().replace('"sacramento"', '"pine"'))

    assert re.search(r"no desk for police.*cannot sign in: .*day.*--agency main", run("check"))


@pytest.fixture
def pine():
    run("profile", "new", "pine", stdin=PIPED)
    file = Path("pine/profile.toml")
    file.write_text(re.sub(r"\bmain\b", "police", file.read_text()))  # the test accounts' agency
    return "pine"


async def test_the_new_profile_takes_a_text_to_cad_the_board_and_the_transcript(tmp_path, outside, pine):
    cad = {"kind": "webhook", "url": "http://cad.example/incidents", "secret": SECRET}
    posts = outside.post(cad["url"]).respond(json={"number": "P-1"})

    async with running_gateway(tmp_path, outside, profile=pine, cad=cad) as gateway:
        session = await gateway.finish(await gateway.documented("ROBBERY"))
        await gateway.deliver()
        [incident] = (await gateway.get("/incidents"))["incidents"]
        path = f"/sessions/{session['id']}/transcript"
        page = await gateway.request("GET", path, SUPERVISOR, params={"format": "html"})

        for each in (incident, json.loads(posts.calls[0].request.content)["incident"]):
            assert (each["how_received"], each["priority"]) == ("T", "E")
        assert "How received: T" in await page.text()
