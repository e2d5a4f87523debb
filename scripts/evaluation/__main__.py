"""Measures `text911 read` on public data and on the model-labelled sets. Exits 1 if a target is missed."""

import sys
from pathlib import Path

import click
from evaluation import cues, highways, languages, natures, places, redaction, replies, sources
from evaluation.harness import Evaluation

_SUBJECTS = {
    "places": places.measure,
    "highways": highways.measure,
    "sources": sources.measure,
    "languages": languages.measure,
    "cues": cues.measure,
    "natures": natures.measure,
    "replies": replies.measure,
    "redaction": redaction.measure,
}
_SHARED_DATA = Path(__file__).parents[3] / "shared/data"


@click.command()
@click.argument("subjects", type=click.Choice(list(_SUBJECTS)), nargs=-1)
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=_SHARED_DATA,
    help="The public data; docs/measurements.md lists its files.",
)
@click.option("--real-calls", type=click.Path(path_type=Path), help="The transcripts of real 911 calls.")
@click.option("--sources", type=click.Path(path_type=Path), help="A checkout of OpenAddresses.")
@click.option("--tuning", is_flag=True, help="Use the rows that may be tuned on, and print each miss.")
def main(subjects, data, real_calls, sources, tuning):
    evaluation = Evaluation(data.resolve(), real_calls, sources, tuning)
    for subject in subjects or _SUBJECTS:
        _SUBJECTS[subject](evaluation)
    sys.exit(evaluation.missed_a_target)


main(prog_name="scripts/evaluate")
