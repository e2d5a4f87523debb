"""Runs one target under Atheris, which mutates the seeds and keeps each input that reaches new code."""

import sys
import tempfile
from pathlib import Path

import atheris
import click

_MAX_INPUT_BYTES = 8192
_HANG_SECONDS = 2

with atheris.instrument_imports(include=["gateway"]):
    from fuzzing.seeds import SEEDS, WORDS
    from fuzzing.targets import TARGETS


@click.command()
@click.argument("target", type=click.Choice(list(TARGETS)))
@click.option("--minutes", type=click.FloatRange(min=0.02), default=10, show_default=True)
@click.option(
    "--keep",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path(tempfile.gettempdir(), "text911-fuzz"),
    show_default=True,
    help="Where to keep the corpus, and any input that fails.",
)
@click.option("--replay", type=click.File("rb"), help="Run only this input, such as one that failed.")
def main(target, minutes, keep, replay):
    """Fuzzes one parser. Stops with an error at the first crash, failed check or hang."""
    if replay:
        TARGETS[target](replay.read())
        return
    corpus, words = keep / target, keep / "words.txt"
    corpus.mkdir(parents=True, exist_ok=True)
    for at, seed in enumerate(SEEDS[target]):
        TARGETS[target](seed)  # anything that loads on first use must not look like a hang
        (corpus / f"seed-{at}").write_bytes(seed)
    # The fuzzer cannot see inside a regular expression, so it is given the words that they look for.
    words.write_text("".join('"{}"\n'.format("".join(rf"\x{byte:02x}" for byte in each)) for each in WORDS))
    options = {
        "max_total_time": round(minutes * 60),
        "timeout": _HANG_SECONDS,
        "max_len": _MAX_INPUT_BYTES,
        "dict": words,
        "artifact_prefix": keep / f"{target}-",
        "print_final_stats": 1,
    }
    flags = (f"-{name}={value}" for name, value in options.items())
    atheris.Setup([sys.argv[0], *flags, str(corpus)], TARGETS[target])
    atheris.Fuzz()


main(prog_name="scripts/fuzz")
