"""Injects faults into a gateway under load, on loopback, and checks that nothing acknowledged was lost."""

import sys
from contextlib import nullcontext

import click
from faults import drill

from tests.support import postgresql

_EXAMPLES = 3


@click.command(context_settings={"show_default": True})
@click.option("--texts", type=click.IntRange(1, 1_000_000), default=100_000)
@click.option("--call-length", type=click.IntRange(1), default=40, help="Average texts per session.")
@click.option("--faults", type=click.IntRange(0), default=50, help="15 or more cover every kind.")
@click.option("--seed", default=911, help="Determines the texts and faults, but not their timing.")
@click.option("--nodes", type=click.IntRange(1, 8), help="[default: 2, or 1 on SQLite]")
@click.option("--database", type=click.Choice(["postgresql", "sqlite"]), default="postgresql")
@click.option("--fault-seconds", default=4.0, help="Minimum duration of a fault.")
@click.option(
    "--load-seconds", default=900.0, help="Time limit for the load. Unfinished work is a violation."
)
@click.option("--settle-seconds", default=120.0, help="Time allowed to catch up after the load.")
@click.option("--slow-faults/--no-slow-faults", default=True, help="Freeze a node, and fail PostgreSQL over.")
def main(database, nodes, **plan):
    """Inject faults into a gateway under load. Exits 1 if any guarantee is violated."""
    embedded, programs = database == "sqlite", postgresql.find_programs()
    if embedded and nodes not in (None, 1):
        raise click.UsageError("SQLite supports only one node.")
    if not embedded and programs is None:
        raise click.UsageError("PostgreSQL is not installed. Try --database sqlite.")
    with nullcontext() if embedded else postgresql.running(programs) as server:
        report = drill.run(drill.Plan(nodes=nodes or (1 if embedded else 2), **plan), server)
    _show(report)
    sys.exit(1 if any(report.violations.values()) else 0)


def _show(report):
    for section in (report.faults, report.totals):
        for what, count in section.items():
            print(f"{count:10,}  {what}")
        print()
    if seconds := report.failover_seconds:
        print(f"{max(seconds):10.1f}  seconds for the longest failover, of {len(seconds)}\n")
    for what, found in report.violations.items():
        print(f"{len(found):10,}  {what:<40} {'FAILED' if found else 'ok'}")
        for example in found[:_EXAMPLES]:
            print(f"{'':14}{example!s:.200}")


main(prog_name="scripts/chaos")
