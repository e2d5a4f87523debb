"""Many texts about one event, through the API."""

import uuid

import pytest

from tests.support.gateway import texts
from tests.support.live_client import watching
from tests.support.people import DAY, NIGHT, SHERIFF, SUPERVISOR
from tests.support.sample_map import load_town, spot

_SHOOTING = ("shots fired at 10th and J", "gunman at 9th and J", "someone is shooting at 915 I St")
_CARDIAC = "my husband is not breathing 2516 10th ave"


@pytest.fixture
async def report(gateway):
    """Texts from one new phone each, and returns their sessions once their places are known."""
    await load_town(gateway)
    numbers = (f"+1916555{line:04}" for line in range(100, 200))

    async def send(*words, **more):
        sessions = [await gateway.text(each, sender=next(numbers), **more) for each in words]
        return [await gateway.study(each) for each in sessions]

    return send


async def groups_of(gateway, sessions):
    return [(await gateway.fresh(each))["group"] for each in sessions]


async def do_for_all(gateway, sessions, kind, by=DAY, command_id=None, **fields):
    """Returns why each session that was left out was, by its index."""
    body = {
        "sessions": [{"id": each["id"], "seen": each["seq"]} for each in sessions],
        "command": {"id": command_id or uuid.uuid4().hex, "type": kind, **fields},
    }
    outcome = await (await gateway.request("POST", "/groups/commands", by, json=body)).json()
    ids = [each["id"] for each in sessions]
    assert len(outcome["done"]) + len(outcome["left_out"]) == len(ids)
    return {ids.index(each["session"]): each["code"] for each in outcome["left_out"]}


async def test_reports_of_one_event_share_a_group_and_others_have_none(gateway, report):
    witnesses = await report(*_SHOOTING)
    others = await report(
        "my dad collapsed at 10th and J",
        "shots fired at 2516 10th ave",
        "loud party at 10th and J",
        "he has a gun",
    )

    first, *rest = await groups_of(gateway, witnesses)
    assert first
    assert rest == [first, first]
    assert await groups_of(gateway, others) == [None] * 4


def phone_at(x, y, radius_m):
    lat, lon = spot(x, y)
    return {"location": {"lat": lat, "lon": lon, "radius_m": radius_m}}


async def unplaced_ids(gateway):
    return [each for group in (await gateway.get("/queue"))["groups"] for each in group["unplaced"]]


async def test_a_witness_who_names_no_place_joins_the_only_such_event_and_is_not_delayed(gateway, report):
    first, *_ = await report(*_SHOOTING)
    guessed = await report("shots fired!!", "someone is shooting", "están disparando, hay balazos")
    guessed += await report("i hear gunshots", **phone_at(10, 10, 4000))
    [close] = await report("i hear gunshots", **phone_at(10, 10, 30))

    assert set(await groups_of(gateway, [first, close, *guessed])) == {close["group"]} != {None}
    assert await unplaced_ids(gateway) == [each["id"] for each in guessed]
    assert [each["queue_position"] for each in guessed] == [2, 3, 4, 5]


async def test_a_caller_with_no_place_who_may_have_another_emergency_is_left_alone(gateway, report):
    await report(*_SHOOTING)
    others = await report(
        "he is shooting at me",
        "my husband is shooting",
        "shooting, my friend is bleeding",
        "shooter, we are hiding",
        "man with a knife",
        "shots fired at the mall",
        "huge fire",
        "help",
    )
    others += await report("shots fired", **phone_at(25, 36, 1500))

    assert await groups_of(gateway, others) == [None] * len(others)


async def test_gunfire_with_no_place_is_not_taken_for_a_crime_with_another_weapon(gateway, report):
    await report(*["man attacking people with a knife at 10th and J"] * 3)

    assert await groups_of(gateway, await report(*["shots fired"] * 3)) == [None] * 3


@pytest.mark.parametrize("crime", ["someone is robbing the store", "man with a knife"])
async def test_gunfire_is_not_grouped_with_a_crime_nearby_unless_that_had_gunfire_too(gateway, report, crime):
    robbery, *witnesses = await report(f"{crime} at 10th and J", *_SHOOTING)
    [armed] = await report("robbery at 9th and J, shots fired")

    groups = await groups_of(gateway, [robbery, *witnesses])
    assert groups[0] != groups[1] == groups[2] == groups[3] is not None
    assert armed["group"]


async def test_a_blaze_with_no_place_joins_the_one_that_others_have_placed(gateway, report):
    await report(*_SHOOTING, "huge fire at 2516 10th ave", "building on fire 2516 10th ave")

    witness, _ = await report("i see flames, big fire", "my kitchen is on fire")

    assert await unplaced_ids(gateway) == [witness["id"]]


async def test_with_two_shootings_only_the_cell_sector_tells_which_a_witness_means(gateway, report):
    await report(*_SHOOTING)
    [second] = await report("shots fired at 2516 10th ave")

    [unknown] = await report("shots fired!!")
    [in_sector] = await report("shots fired!!", **phone_at(25, 36, 1500))

    assert await groups_of(gateway, [unknown, second]) == [None, in_sector["group"]]
    assert await unplaced_ids(gateway) == [in_sector["id"]]


async def test_a_guess_needs_three_callers_and_ends_with_more_words_or_a_split(gateway, report):
    _, one = await report(_SHOOTING[0], "shots fired")
    assert one["group"] is None
    two, three, four = await report(*["shots fired"] * 3)
    assert len(await unplaced_ids(gateway)) == 4

    await gateway.study(await gateway.text("we are at the mall", sender=one["caller"]))
    await gateway.do(two, "leave_group")
    await gateway.wait(400)
    await report("shots fired")

    assert await unplaced_ids(gateway) == [three["id"], four["id"]]


async def test_a_linked_witness_who_then_names_a_distant_place_is_lifted_out(gateway, report):
    first, near, far = await report(_SHOOTING[0], "shots fired", "shots fired")
    await do_for_all(gateway, [first, near, far], "accept")
    [incident] = (await gateway.do(first, "open_incident", type_code="211P"))["incidents"]
    await do_for_all(gateway, [near, far], "link_incident", incident=incident["id"])
    await gateway.wait(5)

    for session, place in ((near, "9th and J"), (far, "2516 10th ave")):
        await gateway.study(await gateway.text(place, sender=session["caller"]))

    [group] = (await gateway.get("/queue"))["groups"]
    assert group["lifted_out"] == {far["id"]: "Another place"}


async def test_a_report_after_a_long_lull_is_a_new_event(gateway, report):
    await report(*_SHOOTING)
    await gateway.wait(3600)

    assert (await report(_SHOOTING[0]))[0]["group"] is None


async def test_two_patients_in_one_building_are_two_events(gateway, report):
    patients = await report("my mom is not breathing 915 I St apt 4", "my son is choking 915 I St apt 9")

    assert await groups_of(gateway, patients) == [None, None]


@pytest.mark.parametrize("witness", [_SHOOTING[0], "shots fired!! send police"])
async def test_another_emergency_is_next_however_many_report_the_first(gateway, report, witness):
    first, *_ = await report(*[witness] * 25)
    [cardiac] = await report(_CARDIAC)
    assert cardiac["queue_position"] == 2

    assert (await gateway.do(first, "accept"))["queue_position"] is None

    positions = {each["id"]: each["queue_position"] for each in await gateway.sessions()}
    assert positions[cardiac["id"]] == 1
    assert sorted(filter(None, positions.values())) == list(range(1, 26))


async def test_a_routine_text_waits_behind_an_urgent_one_only_until_the_answer_target(gateway, report):
    routine, _ = await report("loud party", "he has a gun")
    assert (await gateway.fresh(routine))["queue_position"] == 2

    await gateway.wait(15)

    assert (await gateway.fresh(routine))["queue_position"] == 1


async def test_a_dispatcher_splits_and_merges(gateway, report):
    *witnesses, unplaced = await report(*_SHOOTING, "he has a gun")

    assert (await gateway.do(witnesses[2], "leave_group"))["group"] is None
    await gateway.do(unplaced, "join_group", session=witnesses[1]["id"])

    group, *rest = await groups_of(gateway, [*witnesses, unplaced])
    assert group
    assert rest == [group, None, group]
    assert (await gateway.attempt(unplaced, "join_group", session="nobody")).status == 404


@pytest.mark.parametrize("news", ["my friend is bleeding", "the shooter went into the parking garage"])
async def test_a_member_with_news_is_lifted_out_and_answered_sooner(gateway, report, news):
    *witnesses, last = await report(*_SHOOTING, *_SHOOTING)
    await gateway.text("please hurry", sender=witnesses[3]["caller"])

    last = await gateway.study(await gateway.text(news, sender=last["caller"]))

    [group] = (await gateway.get("/queue"))["groups"]
    assert (group["sessions"], list(group["lifted_out"])) == (
        [each["id"] for each in witnesses],
        [last["id"]],
    )
    assert (last["group"], last["queue_position"]) == (None, 2)
    assert (await gateway.do(last, "join_group", session=witnesses[0]["id"]))["group"] == group["id"]


@pytest.mark.parametrize(
    "words",
    [
        "my boyfriend is pointing a gun at me in our apartment 1230 J St apt 6",
        "my husband is beating me 1005 J St apt 3",
        "a man is robbing me with a knife at 1300 L St",
        "my friend got shot in the leg 10th and J",
    ],
)
async def test_a_victim_near_the_event_is_never_one_more_witness(gateway, report, words):
    await report(*_SHOOTING, *_SHOOTING)

    [victim] = await report(words)

    assert (victim["group"], victim["queue_position"]) == (None, 2)


async def test_an_incident_is_offered_to_nearby_texts_for_an_hour_after_its_session_ends(gateway, report):
    [first] = await report(_SHOOTING[0])
    await gateway.do(first, "accept")
    await gateway.do(first, "confirm_location", text="10th St & J St")
    [incident] = (await gateway.do(first, "open_incident", type_code="211P"))["incidents"]
    await gateway.finish(first)

    near, _ = await report(_SHOOTING[1], _CARDIAC)

    [offer] = (await gateway.get("/queue"))["offers"]
    assert (offer["incident"]["id"], offer["sessions"]) == (incident["id"], [near["id"]])
    assert (await gateway.get("/queue", SHERIFF))["offers"] == []
    await gateway.wait(3700)
    assert (await gateway.get("/queue"))["offers"] == []


async def test_a_group_is_handled_at_once_and_each_sessions_rules_still_hold(gateway, report):
    members = await report(*_SHOOTING, "shooter at 10th and J, we are hiding", _SHOOTING[0])
    await gateway.do(members[4], "accept", NIGHT)

    async def step(kind, **fields):
        members[:] = [await gateway.fresh(each) for each in members]
        return await do_for_all(gateway, members[:4], kind, **fields)

    assert await do_for_all(gateway, members, "accept") == {4: "already_answered"}
    [incident] = (await gateway.do(members[0], "open_incident", type_code="211P"))["incidents"]
    assert await do_for_all(gateway, members[1:4], "link_incident", incident=incident["id"]) == {}
    for _ in range(2):  # as after a lost response
        assert await step("send", command_id="once", preset="already_reported") == {3: "silent"}
    assert await step("close") == {3: "silent"}
    members[:] = [await gateway.fresh(each) for each in members]
    await gateway.text("wait", sender=members[1]["caller"])
    assert await do_for_all(gateway, members[:4], "end") == {1: "unread_text", 3: "silent"}

    after = [await gateway.fresh(each) for each in members[:4]]
    assert [each["state"] == "ended" for each in after] == [True, False, True, False]
    assert [len(texts(each, "out")) for each in after] == [2, 2, 2, 0]
    assert len((await gateway.get(f"/incidents/{incident['id']}"))["linked_calls"]) == 3
    assert set((await do_for_all(gateway, members, "accept", SHERIFF)).values()) == {"no_session"}


async def test_a_supervisor_acknowledges_a_groups_alarms_at_once(gateway, report):
    members = await report(*_SHOOTING)
    await gateway.wait(120)
    assert set((await do_for_all(gateway, members, "acknowledge_alarms")).values()) == {"supervisor_only"}

    assert await do_for_all(gateway, members, "acknowledge_alarms", SUPERVISOR) == {}

    for each in members:
        after = await gateway.fresh(each)
        assert after["acknowledged"] == after["alarms"] != []


async def test_one_ruling_and_one_sign_off_are_recorded_in_each_session(gateway, report):
    *ended, still_open = [await gateway.documented(sender=f"+1916555011{each}") for each in range(3)]
    ended = [await gateway.finish(each) for each in ended]
    ruling = {"finding": "five_ws", "verdict": "departed", "reason": "A surge"}
    assert set((await do_for_all(gateway, ended, "overrule", **ruling)).values()) == {"supervisor_only"}

    assert list(await do_for_all(gateway, [*ended, still_open], "overrule", SUPERVISOR, **ruling)) == [2]
    assert await do_for_all(gateway, ended[:1], "review", SUPERVISOR, sign_off=True) == {}

    for each in ended:
        transcript = await gateway.get(f"/sessions/{each['id']}/transcript", SUPERVISOR)
        assert [each["ruling"]["reason"] for each in transcript["compliance"] if each["ruling"]] == [
            "A surge"
        ]
    [hit] = (await gateway.get("/audit/sessions", SUPERVISOR, flag="to_review"))["sessions"]
    assert hit["id"] == ended[1]["id"]
    assert [each["key"] for each in hit["lapses"] if each["ruled"]] == ["five_ws"]


async def test_the_feed_sends_the_queue_only_to_those_who_ask(gateway, report):
    async with watching(gateway) as old, watching(gateway, query="?queue") as new:
        witnesses = await report(*_SHOOTING)

        await new.until(
            lambda: new.queue and new.queue["groups"] and len(new.queue["groups"][0]["sessions"]) == 3
        )
        await old.shows(witnesses[-1])

    assert new.queue == await gateway.get("/queue")
    assert old.queue is None


@pytest.mark.parametrize(
    ("point", "address"), [(spot(9.2, 9), "915 I St"), (spot(25.5, 17), "Q St"), ((38.0, -120.0), None)]
)
async def test_the_nearest_address(gateway, point, address):
    await load_town(gateway)

    nearest = (await gateway.get("/map/nearest", lat=str(point[0]), lon=str(point[1])))["nearest"]

    assert nearest["address"].endswith(address) if address else nearest is None


@pytest.mark.parametrize(
    "words",
    ["a man with a knife is upstairs at 1100 J St apt 4", "ساعدوني رجل معه سكين يضرب أختي في 10th and J"],
)
async def test_a_caller_who_may_be_a_victim_of_something_else_is_not_swept_into_a_group(
    gateway, report, words
):
    [other] = await report(words)
    witnesses = await report(*_SHOOTING)

    first, *rest = await groups_of(gateway, [*witnesses, other])
    assert (bool(first), rest) == (True, [first, first, None])
