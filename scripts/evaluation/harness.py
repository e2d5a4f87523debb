"""Runs the real `text911` command, splits the data into tuning and held-out sets, and prints results."""

import csv
import json
import subprocess
import sys
import zlib
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

_SETS = Path(__file__).parent / "sets"
_MISSES_SHOWN = 60


class Evaluation:
    def __init__(self, data, real_calls, sources, tuning):
        self.sources = sources
        self.real_calls = real_calls
        self.data = data
        self.tuning = tuning
        self.missed_a_target = False

    def table(self, name):
        with (self.data / name).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def corpus(self, name):
        return self.split(_json_lines(self.data / "text" / name))

    def split(self, rows):
        """Selects the tuning third of the public rows, or else the rest, which are only ever scored."""
        return [row for row in rows if (zlib.crc32(repr(row).encode()) % 3 == 0) == self.tuning]

    def labeled_set(self, name):
        return _json_lines(_SETS / f"{name}.{'tuning' if self.tuning else 'held_out'}.jsonl")

    def report(self, what, outcomes, *, at_least=None, at_most=None):
        """`outcomes` pairs each row's result, true or false, with what to print if the row is a miss."""
        count = sum(bool(truth) for truth, _ in outcomes)
        share = 100 * count / len(outcomes)
        met = (at_least or 0) <= share <= (100 if at_most is None else at_most)
        self.missed_a_target |= not met
        target = f"at least {at_least}%" if at_least else "" if at_most is None else f"at most {at_most}%"
        print(f"{share:6.2f}%  {count:>5}/{len(outcomes):<5} {what:<68} {target} {'' if met else 'MISSED'}")
        if self.tuning and target:
            for row in [row for truth, row in outcomes if bool(truth) == (at_most is not None)][
                :_MISSES_SHOWN
            ]:
                print(f"          {row}")


class Gateway:
    def __init__(self, folder):
        self.folder = folder
        self.run("init")

    def run(self, *arguments, stdin=""):
        command = [sys.executable, "-m", "gateway", *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, input=stdin, stdout=subprocess.PIPE, encoding="utf-8", check=True
        ).stdout

    def read(self, texts):
        output = self.run("read", stdin="".join(json.dumps({"text": text}) + "\n" for text in texts))
        return [json.loads(line) for line in output.split("\n") if line]

    def import_rows(self, layer, rows):
        file = self.folder / f"{layer}.csv"
        with file.open("w", newline="", encoding="utf-8") as out:
            writer = csv.DictWriter(out, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        self.run("gis", "import", layer, file)


@contextmanager
def fresh_gateway():
    with TemporaryDirectory(prefix="text911-evaluate-") as folder:
        yield Gateway(Path(folder))


def _json_lines(file):
    with file.open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]
