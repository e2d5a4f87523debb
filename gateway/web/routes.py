"""The API's route table: each route's handler, allowed roles and name in the access log."""

from gateway.auth.oidc import CALLBACK_PATH
from gateway.cad.callback import CadCallback
from gateway.carriers import webhook_payloads
from gateway.directive.actors import DESK_ROLES, EVIDENCE_ROLES, Role
from gateway.web import (
    access_log,
    account,
    audit,
    callbacks,
    carrier_webhooks,
    desk,
    eido,
    exports,
    groups,
    health,
    incidents,
    maps,
    metrics,
    openapi,
    profile,
    sessions,
    signin,
    sso,
    users,
)
from gateway.web.endpoint import Route
from gateway.web.live.feed import LiveFeed

_PUBLIC = None  # no sign-in, though a webhook still needs its signature
_READERS: tuple[Role, ...] = (*DESK_ROLES, "detective")
_EVERYONE: tuple[Role, ...] = (*_READERS, "admin")
_SUPERVISORS: tuple[Role, ...] = ("supervisor",)
_ADMINS: tuple[Role, ...] = ("admin",)


def routes(live: LiveFeed) -> list[Route]:
    return [
        Route(
            "POST",
            "/carriers/{name}/messages",
            carrier_webhooks.messages,
            _PUBLIC,
            signed=webhook_payloads.Text,
        ),
        Route(
            "POST",
            "/carriers/{name}/status",
            carrier_webhooks.status,
            _PUBLIC,
            signed=webhook_payloads.TextStatus,
        ),
        Route(
            "POST",
            "/carriers/{name}/transfers",
            callbacks.transfer_check,
            _PUBLIC,
            signed=webhook_payloads.TransferCheck,
        ),
        Route(
            "POST",
            "/peers/{name}",
            callbacks.from_peer,
            _PUBLIC,
            signed=webhook_payloads.MessageSend | webhook_payloads.SessionNews,
        ),
        Route("POST", "/cad/status", callbacks.from_cad, _PUBLIC, signed=CadCallback),
        Route("GET", "/api/v1/login", signin.options, _PUBLIC),
        Route("POST", "/api/v1/login", signin.login, _PUBLIC),
        Route("POST", "/api/v1/logout", signin.logout, _EVERYONE),
        Route("POST", "/api/v1/renew", signin.renew, _EVERYONE),
        Route("GET", "/api/v1/me", signin.me, _EVERYONE),
        Route("POST", "/api/v1/active", signin.active, _EVERYONE),
        Route("GET", "/api/v1/sso/start", sso.start, _PUBLIC),
        Route("GET", CALLBACK_PATH, sso.callback, _PUBLIC),
        Route("POST", "/api/v1/account/password", account.change_password, _EVERYONE),
        Route("GET", "/api/v1/account/second_factor", account.new_secret, _EVERYONE),
        Route("POST", "/api/v1/account/second_factor", account.enroll, _EVERYONE),
        Route("GET", "/api/v1/profile", profile.profile, _EVERYONE),
        Route("GET", "/api/v1/desk", desk.desk, _READERS),
        Route("POST", "/api/v1/desk", desk.shift, DESK_ROLES),
        Route("GET", "/api/v1/sessions", sessions.index, _READERS, "list"),
        Route("GET", "/api/v1/sessions/{id}", sessions.show, _READERS, "view"),
        Route("POST", "/api/v1/sessions/{id}/commands", sessions.command, _READERS),
        Route(
            "GET", "/api/v1/sessions/{id}/attachments", sessions.attachments, EVIDENCE_ROLES, "attachments"
        ),
        Route("GET", "/api/v1/sessions/{id}/transcript", exports.transcript, EVIDENCE_ROLES, "transcript"),
        Route("GET", "/api/v1/sessions/{id}/redaction", exports.redaction, EVIDENCE_ROLES, "redaction"),
        Route("GET", "/api/v1/queue", groups.queue, _READERS),
        Route("POST", "/api/v1/groups/commands", groups.command, DESK_ROLES),
        Route("POST", "/api/v1/drafts", sessions.check_draft, DESK_ROLES),
        Route("GET", "/api/v1/incidents", incidents.board, _READERS),
        Route("GET", "/api/v1/incidents/{id}", incidents.incident, _READERS, "incident"),
        Route("GET", "/api/v1/incidents/{id}/eido", eido.show, _READERS, "incident"),
        Route("GET", "/api/v1/map", maps.overview, _READERS),
        Route("GET", "/api/v1/map/features", maps.features, _READERS),
        Route("GET", "/api/v1/map/nearest", maps.nearest, _READERS),
        Route("GET", "/api/v1/places", maps.places, _READERS),
        Route("GET", "/api/v1/live", live.connect, _READERS),
        Route("GET", "/api/v1/audit/sessions", audit.search, EVIDENCE_ROLES, "search"),
        Route("GET", "/api/v1/audit/export", exports.found, EVIDENCE_ROLES, "export"),
        Route("GET", "/api/v1/audit/reports", audit.all_reports, _SUPERVISORS, "reports"),
        Route("GET", "/api/v1/audit/reports/{name}.csv", audit.report_as_csv, _SUPERVISORS, "reports"),
        Route("GET", "/api/v1/audit/accesses", access_log.accesses, _SUPERVISORS, "access log"),
        Route("GET", "/api/v1/audit/accesses.csv", access_log.as_csv, _SUPERVISORS, "access log export"),
        Route("GET", "/api/v1/audit/queue", audit.queue_counts, _SUPERVISORS),
        Route("GET", "/api/v1/feedback", audit.feedback, DESK_ROLES),
        Route("GET", "/api/v1/audit/verification", audit.verification, _SUPERVISORS),
        Route("POST", "/api/v1/audit/verification", audit.start_verification, _SUPERVISORS, "verification"),
        Route("GET", "/api/v1/audit/retention", audit.expiry, _SUPERVISORS),
        Route("GET", "/api/v1/users", users.index, _ADMINS),
        Route("POST", "/api/v1/users", users.add, _ADMINS),
        Route("POST", "/api/v1/users/{id}", users.change, _ADMINS),
        Route("POST", "/api/v1/tokens", users.add_token, _ADMINS),
        Route("POST", "/api/v1/tokens/{id}/revoke", users.revoke_token, _ADMINS),
        Route("GET", "/api/v1/openapi.json", openapi.description, _PUBLIC),
        Route("GET", "/healthz", health.alive, _PUBLIC),
        Route("GET", "/readyz", health.ready, _PUBLIC),
        Route("GET", "/metrics", metrics.metrics, _PUBLIC),
    ]
