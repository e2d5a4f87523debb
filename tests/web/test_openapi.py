"""The description is true: schemathesis tries each operation on a real server."""

import json
import re

import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.support.carriers import signed
from tests.support.peers import PEER, as_peer, in_toml
from tests.support.people import ADMIN, SUPERVISOR
from tests.support.stand_ins import Cad

_CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
_QUICKLY = settings(
    max_examples=6,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


def test_no_operation_fails_or_strays_from_its_description(installation):
    with Cad() as cad:
        installation.configure(cad.settings + in_toml(f"peers.{PEER}", as_peer(cad.url))).start("serve")
        installation.text("ayuda en 915 I St", attachments=1)
        session = installation.do(installation.latest(), "accept", SUPERVISOR)
        session = installation.do(session, "open_incident", SUPERVISOR, type_code="994")
        # Real names, or nearly every request would be a 404.
        known = {"sessions": session["id"], "incidents": session["incidents"][0]["id"], "users": "night"}
        known |= {"carriers": "tcc", "peers": PEER, "reports": "days", "tokens": "none"}
        described = installation.api("/openapi.json")
        schema = schemathesis.openapi.from_dict(described)
        schema.validate()
        operations = sorted(
            (each.ok() for each in schema.get_all_operations()), key=lambda each: "logout" in each.path
        )

        succeeded = {each.path for each in operations if exercise(each, installation, known) & {200, 204}}

    assert {"/carriers/{name}/messages", "/api/v1/sessions/{id}/transcript", "/api/v1/incidents"} < succeeded
    assert {"carrier.send", "cad", "alerts", "location_service"} < described["webhooks"].keys()
    assert [name for name in described["components"]["schemas"] if "gateway" in name] == []


def exercise(operation, installation, known):
    statuses = set()
    names = {name: known[kind] for kind, name in re.findall(r"(\w+)/\{(\w+)\}", operation.path)}

    @seed(911)
    @_QUICKLY
    @given(st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)))
    def attempt(case):
        case.path_parameters, case.headers, case.cookies = names, {}, {}
        headers = installation.headers(ADMIN if re.search("/users|/tokens", operation.path) else SUPERVISOR)
        if operation.definition.raw["security"] == [{"signature": []}] and isinstance(case.body, dict):
            case.body, headers = signed(json.dumps(case.body).encode())
        response = case.call(installation.url, headers=headers)
        statuses.add(response.status_code)
        case.validate_response(response, checks=_CHECKS)

    attempt()
    return statuses
