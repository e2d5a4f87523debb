"""Single sign-on against a stand-in that can lie. tests/browser has it against a real provider."""

import time

import httpx
import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from jwt.algorithms import ECAlgorithm
from yarl import URL

from tests.support.people import ADMIN, PASSWORD, SUPERVISOR

_ISSUER = "https://login.county.example"
_SECRET = "a client secret that is long enough for HS256"
_KEY, _OTHER_KEY = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))


@pytest.fixture
def database():
    return "sqlite:///text911.db"


@pytest.fixture
def settings():
    oidc = {"issuer": _ISSUER, "client_id": "text911", "client_secret": _SECRET, "second_factors": ["otp"]}
    mapping = {"role_claim": "realm.roles", "agency_claim": "department", "agencies": {"fire": ["SRFD"]}}
    return {"sign_in": {"oidc": oidc | mapping}}


@pytest.fixture
def sign_in(gateway, outside):
    """Returns where the browser ends up, and the token that it was given."""
    endpoints = {"authorization_endpoint": "/auth", "token_endpoint": "/token", "jwks_uri": "/keys"}
    metadata = {name: _ISSUER + path for name, path in endpoints.items()} | {"issuer": _ISSUER}
    outside.get(f"{_ISSUER}/.well-known/openid-configuration").respond(json=metadata)
    outside.get(f"{_ISSUER}/keys").respond(
        json={"keys": [ECAlgorithm.to_jwk(_KEY.public_key(), as_dict=True)]}
    )

    async def go(key=_KEY, algorithm="ES256", state=None, token="", **claims):
        cookie = {"Cookie": f"text911={token}"}
        start = await gateway.client.get(
            "/api/v1/sso/start?next=/floor", headers=cookie, allow_redirects=False
        )
        asked, now = URL(start.headers["Location"]).query, int(time.time())
        usual = {
            "iss": _ISSUER,
            "aud": "text911",
            "sub": "17",
            "iat": now,
            "exp": now + 300,
            "nonce": asked["nonce"],
        }
        about = {"preferred_username": "relief", "realm": {"roles": ["Dispatchers"]}, "department": "SRFD"}
        id_token = jwt.encode(usual | about | {"amr": ["pwd", "otp"]} | claims, key, algorithm)
        outside.post(f"{_ISSUER}/token").respond(json={"id_token": id_token})
        back = await gateway.client.get(
            "/api/v1/sso/callback",
            params={"code": "c", "state": state or asked["state"], "iss": _ISSUER},
            headers={"Cookie": f"text911_sso={start.cookies['text911_sso'].value}"},
            allow_redirects=False,
        )
        return back.headers["Location"], back.cookies["text911"].value if "text911" in back.cookies else None

    return go


async def me(gateway, token):
    return await (await gateway.client.get("/api/v1/me", headers={"Authorization": f"Bearer {token}"})).json()


async def test_the_claims_give_the_role_and_agency_at_every_sign_in(gateway, sign_in):
    page, token = await sign_in()
    first = await me(gateway, token)
    _, token = await sign_in(realm={"roles": ["admins", "supervisors"]}, preferred_username="renamed")
    second = await me(gateway, token)

    assert (page, first["role"], first["agency"], first["method"]) == ("/floor", "dispatcher", "fire", "sso")
    assert (second["name"], second["role"]) == ("relief", "supervisor")
    assert (
        await gateway.client.post("/api/v1/login", json={"username": "relief", "password": ""})
    ).status == 401


@pytest.mark.parametrize(
    ("lie", "error"),
    [
        ({"key": _OTHER_KEY}, "provider"),
        ({"key": _SECRET, "algorithm": "HS256"}, "provider"),
        ({"key": None, "algorithm": "none"}, "provider"),
        ({"iss": "https://other.example"}, "provider"),
        ({"aud": "another client"}, "provider"),
        ({"exp": 1}, "provider"),
        ({"nonce": "another"}, "provider"),
        ({"state": "another"}, "expired"),
        ({"amr": ["pwd"]}, "no_second_factor"),
        ({"realm": {"roles": ["librarians"]}}, "no_role"),
        ({"department": "Parks"}, "no_agency"),
        ({"preferred_username": "gateway"}, "bad_name"),
    ],
)
async def test_what_cannot_be_trusted_signs_nobody_in(sign_in, lie, error):
    assert await sign_in(**lie) == (f"/?sso_error={error}", None)


async def test_a_local_account_is_linked_once_and_keeps_its_password(gateway, sign_in):
    assert (await sign_in(preferred_username="FIRE"))[1]
    assert await sign_in(preferred_username="fire", sub="18") == ("/?sso_error=name_taken", None)
    assert (await gateway.client.post("/api/v1/login", json={"username": "fire", "password": PASSWORD})).ok

    await gateway.request("POST", "/users/fire", ADMIN, json={"disabled": True})
    assert await sign_in() == ("/?sso_error=disabled", None)
    assert len((await gateway.get("/audit/accesses", SUPERVISOR, action="sign-in failed"))["accesses"]) == 2


async def test_a_renewal_keeps_the_token_that_the_panel_is_using(gateway, sign_in):
    _, token = await sign_in()
    before = await me(gateway, token)
    await gateway.wait(3600)

    assert await sign_in(token=token) == ("/floor", None)
    assert (await me(gateway, token))["expires_at"] > before["expires_at"]


async def test_a_provider_that_is_down_sends_the_user_back_to_the_password(gateway, outside):
    outside.get(url__startswith=_ISSUER).side_effect = httpx.ConnectError
    response = await gateway.client.get("/api/v1/sso/start", allow_redirects=False)

    assert response.headers["Location"] == "/?sso_error=provider"


@pytest.mark.parametrize(
    "page", ["//other.example", "/\\other.example", "https://other.example", "/\t/other.example"]
)
async def test_the_browser_is_never_sent_on_to_another_site(gateway, page):
    response = await gateway.client.get("/api/v1/sso/start", params={"next": page}, allow_redirects=False)

    assert response.status == 422
