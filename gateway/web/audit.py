"""The audit routes: search, reports, the access log, verification and retention."""

from datetime import date, timedelta
from typing import Annotated

from aiohttp import web
from pydantic import BaseModel, Field
from sqlalchemy import Connection

from gateway.audit import reports, retention
from gateway.audit import search as searching
from gateway.audit.reports import Report
from gateway.audit.transcript import BOM, csv_rows
from gateway.directive.commands import Name
from gateway.errors import Invalid, NotFound
from gateway.store.repositories import access_log, sessions
from gateway.util.model import Model
from gateway.web.context import USER, runtime_of
from gateway.web.endpoint import Returns
from gateway.web.exports import csv_file
from gateway.workers.verification import Inspection

_DEFAULT_PERIOD = timedelta(days=6)
_MAX_PERIOD = timedelta(days=366)
_LOG_PAGE_SIZE = 100

Day = Annotated[date, Field(ge=date(2000, 1, 1), le=date(2999, 1, 1))]


class Days(BaseModel):
    since: Day | None = None
    until: Day | None = None


class LogPage(BaseModel):
    subject: Name | None = None
    cursor: int | None = Field(default=None, ge=1, lt=2**63)


class Reports(Model):
    since: date
    until: date
    reports: dict[str, Report]


class Accesses(Model):
    accesses: list[access_log.Access]
    next: int | None


class LatestVerification(Model):
    verification: Inspection | None


class Retention(Model):
    days: int | None
    due: int
    kept: int  # past retention, but kept for a hold or a follow-up


async def search(request: web.Request, query: searching.Search) -> searching.Page:
    """Finds sessions."""
    runtime = runtime_of(request)
    await runtime.search_indexer.catch_up()
    return await runtime.database.read_snapshot(searching.search, request[USER].agency, query)


async def report_as_csv(
    request: web.Request, query: Days
) -> Annotated[web.Response, Returns(media=("text/csv",))]:
    """One report as CSV."""
    result, name = await all_reports(request, query), request.match_info["name"]
    report = result.reports.get(name)
    if report is None:
        raise NotFound("no_report", f"The reports are {', '.join(result.reports)}.")
    return csv_file(
        f"{name}-{result.since}-to-{result.until}", BOM + csv_rows([report.columns, *report.rows])
    )


async def accesses(request: web.Request, query: LogPage) -> Accesses:
    """The access log, newest first."""
    found = await runtime_of(request).database.read(
        access_log.page,
        request[USER].agency,
        subject=query.subject,
        before=query.cursor,
        limit=_LOG_PAGE_SIZE,
    )
    return Accesses(accesses=found, next=found[-1].id if len(found) == _LOG_PAGE_SIZE else None)


async def start_verification(request: web.Request) -> LatestVerification:
    """Starts to check every session against its hash chain."""
    runtime_of(request).verifier.start()
    return await verification(request)


async def verification(request: web.Request) -> LatestVerification:
    """The progress of this node's latest verification."""
    latest, agency = runtime_of(request).verifier.latest, request[USER].agency
    if latest:
        latest = latest.replace(
            problems=tuple(each for each in latest.problems if agency in (each.agencies or [agency]))
        )
    return LatestVerification(verification=latest)


async def expiry(request: web.Request) -> Retention:
    """How many sessions a purge would delete and keep."""
    runtime, agency = runtime_of(request), request[USER].agency
    days = runtime.profile.retention_days

    def count(connection: Connection) -> dict[str, int]:
        found = (
            retention.expired(connection, days, runtime.clock())
            if days
            else retention.Expiry(due=[], kept=[])
        )
        return {
            name: sum(agency in sessions.readers(connection, each) for each in ids) for name, ids in found
        }

    return Retention(days=days, **await runtime.database.read_snapshot(count))


async def all_reports(request: web.Request, query: Days) -> Reports:
    """Every report. The default is the last seven days."""
    runtime = runtime_of(request)
    now = runtime.clock()
    until = query.until or now.astimezone(runtime.profile.zone).date()
    period = reports.Period(request[USER].agency, query.since or until - _DEFAULT_PERIOD, until, now)
    if not timedelta() <= period.until - period.since <= _MAX_PERIOD:
        raise Invalid("bad_period", "since must not be after until, and a report covers at most one year.")
    await runtime.search_indexer.catch_up()
    result = await runtime.database.read_snapshot(reports.reports, period, runtime.profile)
    return Reports(since=period.since, until=period.until, reports=result)
