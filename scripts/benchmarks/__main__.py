"""Each benchmark prints its figures beside their targets. Memory is read from /proc, so they need Linux."""

import click
from benchmarks import audit, reading

_BENCHMARKS = {"reading": reading.measure, "audit": audit.measure}


@click.command()
@click.argument("benchmarks", type=click.Choice(list(_BENCHMARKS)), nargs=-1)
def main(benchmarks):
    for name in benchmarks or _BENCHMARKS:
        _BENCHMARKS[name]()


main(prog_name="scripts/bench")
