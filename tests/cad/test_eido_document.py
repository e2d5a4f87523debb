"""The EIDO itself. With EIDO_SCHEMA set, every one that these tests fetch is held to NENA's schema too."""

import os
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from defusedxml.ElementTree import fromstring

from gateway.cad.eido.document import write_eido
from gateway.cad.eido.ids import Ids
from gateway.cad.eido.pidf import write_pidf
from gateway.demo.scenarios import SCENARIOS
from gateway.location.pidflo import read_pidf
from gateway.location.place import Located
from gateway.profile.eido import EidoNames
from gateway.profile.load import load_profile, shipped_profiles
from tests.support.carriers import PUBLIC_URL, SECRET
from tests.support.eido import followed, notes, objects
from tests.support.gateway import error_of, running_gateway
from tests.support.people import CALLER, FIRE, OTHER_CALLER, SUPERVISOR

SCHEMA = os.environ.get("EIDO_SCHEMA")
needs_schema = pytest.mark.skipif(not SCHEMA, reason="EIDO_SCHEMA does not name NENA's Schema/openapi.yaml")
NEARBY = {"lat": 38.58, "lon": -121.49, "radius_m": 900}
HOSTILE = '<script>alert("x")</script> & ]]> \x01\x1b\x85\uffff'


def schemas_in(path):
    import yaml

    return yaml.safe_load(Path(path).read_bytes())["components"]["schemas"]


@cache
def nena():
    """The schema, made stricter: it refuses a key that it does not name, and NIEM's parts, which we omit."""
    import jsonschema_rs

    schemas = schemas_in(SCHEMA)
    for name, schema in schemas.items():
        if "allOf" in schema or name == "ReferenceType":
            schema["unevaluatedProperties"] = False
    for part in objects(schemas):
        if "NIEMComponents" in str(part.get("$ref")):
            part.clear()
            part["not"] = {}
    root = {
        "$ref": "#/components/schemas/EmergencyIncidentDataObjectType",
        "components": {"schemas": schemas},
    }
    return jsonschema_rs.Draft202012Validator(root, validate_formats=True)


def checked(eido):
    ids = [each["$id"] for each in objects(eido) if "$id" in each]
    assert len(ids) == len(set(ids))
    assert {each["$ref"] for each in objects(eido) if "$ref" in each} <= set(ids)
    for urn in (each for each in ids if each.startswith("urn:")):
        assert re.fullmatch(r"urn:emergency:uid:(incidentid|callid|eidodatacomponent):\w{10,32}:[\w.-]+", urn)
    for call in eido["callComponent"]:
        [person] = followed(eido, call, "personReference")
        assert (person["personIncidentRoleRegistryText"], call["localCallType"]) == (["Caller"], "X")
    if SCHEMA:
        nena().validate(eido)
    return eido


async def eido_of(gateway, session, **who):
    return checked(await gateway.get(f"/incidents/{session['incidents'][0]['id']}/eido", **who))


async def opened(gateway, *text, type_code="211P", **more):
    return await gateway.do(await gateway.answered(*text, **more), "open_incident", type_code=type_code)


def places(eido):
    return followed(eido, eido["incidentComponent"], "locationReference")


async def test_an_incident_is_an_eido_by_its_id_or_its_number(gateway):
    session = await gateway.documented()

    eido = await eido_of(gateway, session)

    incident, [place] = eido["incidentComponent"], places(eido)
    assert eido == await gateway.get("/incidents/26-000001/eido")
    assert eido["$id"] == f"urn:emergency:uid:incidentid:{session['incidents'][0]['id']}:text.psap.example"
    assert (incident["incidentTypeInternalCode"], incident["incidentTypeCommonRegistryText"]) == (
        "211P",
        "ROBBERY",
    )
    assert (incident["incidentPriorityInternalText"], incident["incidentCommonPriorityNumber"]) == ("2", 9)
    assert incident["internalIncidentId"] == "26-000001"
    assert eido["callbackComponent"][0]["callBackInformationUri"] == [f"tel:{CALLER}"]
    assert eido["callComponent"][0]["callStartTimestamp"] == "2026-01-05T14:03:10.000-08:00"
    assert place["locationTypeDescriptionRegistryText"] == "CurrentIncident"
    assert read_pidf(place["locationByValue"]).civic == "915 I St"
    assert "How received: X" in notes(eido)[0]
    assert "14:03:10 caller:</b> <bdi>help</bdi>" in notes(eido)[1]


async def test_only_its_agency_may_read_it_and_each_reading_is_logged(gateway):
    await gateway.documented()

    assert await error_of(await gateway.request("GET", "/incidents/26-000001/eido", FIRE)) == (
        404,
        "no_incident",
    )
    await gateway.get("/incidents/26-000001/eido")
    await gateway.get("/incidents/26-000001")

    accesses = (await gateway.get("/audit/accesses", SUPERVISOR))["accesses"]
    assert [each["action"] for each in accesses if each["subject"] == "26-000001"] == ["incident"] * 2


@pytest.mark.parametrize(
    "settings", [{"cad": {"kind": "webhook", "url": "http://cad.example/", "secret": SECRET}}]
)
async def test_a_queued_advised_entry_claims_no_number_priority_or_location(gateway):
    eido = await eido_of(gateway, await opened(gateway, type_code="ADV"))

    incident = eido["incidentComponent"]
    assert incident["incidentTypeCommonRegistryText"] == "INFO"
    assert not incident.keys() & {"internalIncidentId", "incidentCommonPriorityNumber", "locationReference"}
    assert "Location: NOT KNOWN" in notes(eido)[0]


async def test_the_carriers_location_stands_in_until_a_dispatcher_enters_one(gateway):
    session = await opened(gateway, location=NEARBY)
    [carriers] = places(await eido_of(gateway, session))
    await gateway.do(session, "set_location", text="Southside Park", lat=38.57, lon=-121.5)
    eido = await eido_of(gateway, session)

    assert read_pidf(carriers["locationByValue"]).model_dump(include=set(NEARBY)) == NEARBY
    assert carriers["locationTypeDescriptionRegistryText"] == "Caller"
    assert [place["locationDescriptionText"] for place in places(eido)] == ["Southside Park (NOT VERIFIED)"]
    assert str(read_pidf(places(eido)[0]["locationByValue"])) == "38.57000, -121.50000; Southside Park, CA"
    assert followed(eido, eido["callComponent"][0], "locationReference")[1]["$id"] == carriers["$id"]


@pytest.mark.parametrize(
    ("words", "house", "read_back"),
    [
        ("1400 N St", "1400", "1400 N St"),
        ("2516 10th Ave, Apt 3, Gate code 1234", "2516", "2516 10th Ave, Unit 3, Apt 3, Gate code 1234"),
        ("92-87 W Elm St NW", "92-87", "92-87 W Elm St NW"),
        ("14 1/2 Elm St", "14", "14 1/2 Elm St"),
        ("7200 Hwy 99", "7200", "7200 Hwy 99"),
        ("2 blocks from Main St", None, "2 blocks from Main St"),
        ("16th St & J St", None, "16th St & J St"),
    ],
)
def test_only_a_plain_address_is_taken_apart_and_no_word_is_lost(words, house, read_back):
    pidf = write_pidf(Located(), words, "psap.example", manual=True)

    assert (fromstring(pidf).findtext(".//{*}HNO"), read_pidf(pidf).civic) == (house, read_back)
    assert fromstring(pidf).findtext(".//{*}LOC") == words


def test_a_direction_and_a_city_have_elements_of_their_own():
    pidf = fromstring(
        write_pidf(Located(), "500 W El Camino Ave", "x.example", manual=True, area="Sacramento")
    )

    assert [pidf.findtext(f".//{{*}}{name}") for name in ("PRD", "RD", "STS", "A3")] == [
        "W",
        "El Camino",
        "Ave",
        "Sacramento",
    ]


_CAPITOL, _TAHOE = Located(lat=38.58, lon=-121.49), Located(lat=38.93, lon=-119.98)
_OURS = {"area": "South Lake Tahoe", "state": "CA", "county": "El Dorado County"}


@pytest.mark.parametrize(
    ("place", "words", "known", "areas"),
    [
        (_CAPITOL, "915 I St", {"area": "Sacramento"}, ("CA", None, "Sacramento", None)),
        (_CAPITOL, "915 I St, 95814", {"area": "Yolo County"}, ("CA", "Yolo County", None, "95814")),
        (_CAPITOL, "Pier 3, Indiana", {}, ("CA", None, None, None)),
        (_TAHOE, "1 Elm St", {}, (None, None, None, None)),
        (_TAHOE, "1 Elm St", _OURS, ("CA", "El Dorado County", "South Lake Tahoe", None)),
        (_TAHOE, "1 Elm St, Stateline, NV", _OURS, ("NV", None, "Stateline", None)),
        (Located(), "1 Elm St, Apt 2, Reno, NV 89501", {}, ("NV", None, "Reno", "89501")),
        (Located(), "1 Elm St, Nevada", {"area": "Nevada"}, ("NV", None, None, None)),
        (Located(), "1 Elm St, Reno", {"area": "Reno"}, (None, None, "Reno", None)),
        (Located(), "Elm Park, CA", {}, ("CA", None, None, None)),
        (Located(), "1 Elm St, Apt B, CA", {}, ("CA", None, None, None)),
        (Located(), "1 Elm St, NE", {}, (None, None, None, None)),
    ],
)
def test_the_state_county_city_and_zip_code_are_given_only_where_they_are_known(place, words, known, areas):
    pidf = fromstring(write_pidf(place, words, "x.example", manual=True, **known))

    assert tuple(pidf.findtext(f".//{{*}}{name}") for name in ("A1", "A2", "A3", "PC")) == areas


async def test_the_profiles_county_is_given_only_in_the_agencys_own_area(gateway):
    profile = gateway.runtime.profile
    profile = profile.replace(eido=profile.eido.replace(county="Sacramento County"))
    session = await gateway.documented()
    counties = []
    for area in ("Sacramento", "Davis"):
        await gateway.do(session, "confirm_location", text=f"1 {area} St", jurisdiction=area)
        data = await gateway.runtime.queries.incident_data(session["incidents"][0]["id"])
        eido = write_eido(data, profile, Ids.of(profile, PUBLIC_URL))
        counties.append(fromstring(places(eido)[0]["locationByValue"]).findtext(".//{*}A2"))

    assert counties == ["Sacramento County", None]


async def test_each_linked_call_has_its_own_caller_warning_and_transcript(gateway):
    session = await gateway.documented()
    other = await gateway.answered("he is in here too", sender=OTHER_CALLER)
    await gateway.do(other, "link_incident", incident="26-000001")
    await gateway.do(other, "confirm_location", text="917 I St")
    await gateway.do(other, "mark", silent=True)
    await gateway.finish(session)

    eido = await eido_of(gateway, session)

    first, second = eido["callComponent"]
    assert (first["callStateRegistryText"], second["callStateRegistryText"]) == ("callEnd", "callAnswered")
    assert "DO NOT CALL" not in str(notes(eido, first))
    assert "DO NOT CALL 916-555-0124" in notes(eido)[0] == notes(eido, second)[0]
    assert "he is in here too" in notes(eido, second)[1]
    assert [place["locationDescriptionText"] for place in places(eido)] == ["915 I St (verified)"]


async def test_another_desks_incident_is_that_agencys(gateway):
    session = await gateway.do(await gateway.answered(), "transfer", agency="fire")
    await gateway.do(session, "accept", FIRE)

    eido = await eido_of(gateway, await gateway.do(session, "open_incident", FIRE, type_code="945"), by=FIRE)

    assert eido["updatedByAgencyReference"] == {"$ref": "fire.text.psap.example"}


async def test_the_status_follows_cads_progress_and_a_cancellation(gateway):
    session = await gateway.documented()
    dossier = await gateway.runtime.queries.incident_data(session["incidents"][0]["id"])
    profile = gateway.runtime.profile

    def status(progress):
        told = replace(dossier, incident=dossier.incident.replace(progress=progress))
        eido = checked(write_eido(told, profile, Ids.of(profile, PUBLIC_URL)))
        return eido["incidentComponent"]["incidentStatusCommonRegistryText"][-1]

    await gateway.do(session, "cancel_incident", incident=dossier.incident.id, notes="A mistake")

    statuses = [status(each) for each in (None, "dispatched", "on_scene", "closed")]
    assert statuses == ["Active", "ResourcesAssigned", "ResourcesOnscene", "Closed"]
    cancelled = (await eido_of(gateway, session))["incidentComponent"]
    assert cancelled["incidentStatusCommonRegistryText"] == ["Cancelled"]


async def test_a_caller_who_cannot_be_called_has_no_callback(gateway):
    for sender in ("55501", "911-555-0123", "+<b>nobody"):
        eido = await eido_of(gateway, await opened(gateway, sender=sender))

        assert "callbackComponent" not in eido
        assert sender.replace("<b>", "&lt;b&gt;") in notes(eido)[0]


async def test_hostile_words_are_only_words_in_the_html_and_the_xml(gateway):
    session = await gateway.do(await gateway.answered(HOSTILE), "confirm_location", text=HOSTILE)

    eido = await eido_of(gateway, await gateway.do(session, "open_incident", type_code="415", notes=HOSTILE))

    shown = '<script>alert("x")</script> & ]]> ' + "\ufffd" * 4
    for note in notes(eido):
        page = fromstring(f"<div>{note}</div>")
        assert shown in "".join(page.itertext())
        assert page.find(".//script") is None
    assert read_pidf(places(eido)[0]["locationByValue"]).civic == shown


async def test_a_foreign_call_names_its_language_and_keeps_the_english_of_our_replies(gateway):
    session = await opened(gateway, "ayúdenme\npor favor", attachments=1)
    await gateway.do(session, "set_language", language="es")
    await gateway.do(session, "send", preset="greeting")

    summary, transcript = notes(await eido_of(gateway, session))

    assert "Language: Spanish" in summary
    assert "<bdi>ayúdenme<br>por favor</bdi> <i>[Attachments not shown: 1]</i>" in transcript
    assert "[In English: " in transcript


async def test_the_agencys_how_received_code_and_named_priority_reach_cad(tmp_path, outside):
    (tmp_path / "profile.toml").write_text(
        'extends = "concord"\npolicy.how_received = "T"\nincidents.priorities = ["E", 1, 2, 3]'
    )
    async with running_gateway(tmp_path, outside, profile=".") as gateway:
        session = await gateway.answered()
        session = await gateway.do(
            session, "open_incident", type_code="ROBBERY", priority="E", reason="Shots"
        )
        eido = await gateway.get(f"/incidents/{session['incidents'][0]['id']}/eido")

    incident = eido["incidentComponent"]
    assert (incident["incidentPriorityInternalText"], incident["incidentCommonPriorityNumber"]) == ("E", 10)
    assert eido["callComponent"][0]["localCallType"] == "T"


def test_the_domain_is_the_public_urls_unless_the_profile_sets_one():
    profile = load_profile("concord")

    assert Ids.of(profile, "https://[::1]:8911").domain == "--1"
    assert Ids.of(profile.replace(eido=EidoNames(domain="psap.example")), PUBLIC_URL).domain == "psap.example"


@pytest.mark.parametrize("names", [{"domain": "https://psap.example"}, {"common_types": {"415": "a row"}}])
def test_a_profile_with_a_malformed_name_is_refused(names):
    with pytest.raises(ValueError, match=r"must be an? .*, such as"):
        EidoNames.model_validate(names)


@pytest.mark.parametrize("name", shipped_profiles())
def test_a_shipped_profile_maps_each_of_its_codes(name):
    profile = load_profile(name)

    assert profile.eido.common_types.keys() == profile.type_codes.keys() - {profile.incidents.advised}


@needs_schema
def test_every_shipped_common_type_is_one_of_apcos():
    apco = schemas_in(Path(SCHEMA).parent / "NIEMComponents/apco.yaml")

    for names in (load_profile(name).eido for name in shipped_profiles()):
        used = {*names.common_types.values(), names.advised_type, names.default_type}
        assert used <= set(apco["apcoIncidentCategoryCodeSimpleType"]["enum"])


@needs_schema
@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
async def test_each_demo_scenario_meets_nenas_schema_and_a_misspelt_key_would_not(gateway, scenario):
    where = {"location": scenario.where._asdict()} if scenario.where else {}
    for text in scenario.texts:
        session = await gateway.text(text, attachments=scenario.photo, **where)
    await gateway.do(session, "accept")
    await gateway.do(session, "confirm_location", text=scenario.texts[-1])

    eido = await eido_of(gateway, await gateway.do(session, "open_incident", type_code="927P"))

    assert nena().is_valid(eido)
    eido["callComponent"][0]["localCallTyp"] = "X"
    assert not nena().is_valid(eido)
