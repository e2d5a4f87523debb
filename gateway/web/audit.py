"""The API's audit: search, reports, the access log, verification and retention."""

from datetime import date, timedelta
from typing import Annotated

from aiohttp import web
from pydantic import BaseModel, Field, TypeAdapter
from sqlalchemy import Connection

from gateway.audit import reports, retention
from gateway.audit import search as searching
from gateway.audit.transcript import BOM, csv_rows
from gateway.basics.errors import Invalid, NotFound
from gateway.directive.commands import Name
from gateway.store import access_log, sessions
from gateway.web.context import USER, answer, centre_of, query_of
from gateway.web.exports import csv_file

_USUAL_PERIOD = timedelta(days=6)
_LONGEST_PERIOD = timedelta(days=366)
_LOG_PAGE = 100

Day = Annotated[date, Field(ge=date(2000, 1, 1), le=date(2999, 1, 1))]


class Days(BaseModel):
    since: Day | None = None
    until: Day | None = None


class LogPage(BaseModel):
    subject: Name | None = None
    cursor: int | None = Field(default=None, ge=1, lt=2**63)


_SEARCH = TypeAdapter(searching.Search)
_DAYS = TypeAdapter(Days)
_LOG_PAGE_ASKED = TypeAdapter(LogPage)


async def search(request: web.Request) -> web.Response:
    centre, asked = centre_of(request), query_of(request, _SEARCH)
    await centre.auditor.catch_up()
    return answer(await centre.database.pore_over(searching.search, request[USER].agency, asked))


async def all_reports(request: web.Request) -> web.Response:
    period, made = await _reports(request)
    return answer({"since": period.since, "until": period.until, "reports": made})


async def report_as_csv(request: web.Request) -> web.Response:
    period, made = await _reports(request)
    name = request.match_info["name"]
    if name not in made:
        raise NotFound("no_report", f"The reports are {', '.join(made)}.")
    return csv_file(
        f"{name}-{period.since}-to-{period.until}", BOM + csv_rows([made[name].columns, *made[name].rows])
    )


async def accesses(request: web.Request) -> web.Response:
    asked = query_of(request, _LOG_PAGE_ASKED)
    found = await centre_of(request).database.read(
        access_log.page, request[USER].agency, subject=asked.subject, before=asked.cursor, limit=_LOG_PAGE
    )
    return answer({"accesses": found, "next": found[-1].id if len(found) == _LOG_PAGE else None})


async def start_verification(request: web.Request) -> web.Response:
    centre_of(request).auditor.inspect()
    return await verification(request)


async def verification(request: web.Request) -> web.Response:
    latest, agency = centre_of(request).auditor.inspection, request[USER].agency
    if latest:
        latest = latest.but(
            problems=tuple(each for each in latest.problems if agency in (each.agencies or [agency]))
        )
    return answer({"verification": latest})


async def expiry(request: web.Request) -> web.Response:
    centre, agency = centre_of(request), request[USER].agency
    days = centre.profile.retention_days

    def count(connection: Connection) -> dict[str, int]:
        found = (
            retention.expired(connection, days, centre.clock()) if days else retention.Expiry(due=[], kept=[])
        )
        return {
            name: sum(agency in sessions.readers(connection, each) for each in ids) for name, ids in found
        }

    return answer({"days": days, **await centre.database.pore_over(count)})


async def _reports(request: web.Request) -> tuple[reports.Period, dict[str, reports.Report]]:
    centre, asked = centre_of(request), query_of(request, _DAYS)
    now = centre.clock()
    until = asked.until or now.astimezone(centre.profile.zone).date()
    period = reports.Period(request[USER].agency, asked.since or until - _USUAL_PERIOD, until, now)
    if not timedelta() <= period.until - period.since <= _LONGEST_PERIOD:
        raise Invalid("bad_period", "A report runs forward, for a year at most.")
    await centre.auditor.catch_up()
    return period, await centre.database.pore_over(reports.reports, period, centre.profile)
