"""`elicit analyse` on a large table, against the analysis alone: `python -m tests.benchmarks.tables`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.risk import report

EXPERTS, QUESTIONS = 200, 2000


def write_tables(folder):
    """A simulated panel, as a wide and as a long table, and three files that are past the limits."""
    random = np.random.default_rng(0)
    odds = random.normal(-1.5, 1, QUESTIONS) + random.normal(0, 0.8, (EXPERTS, QUESTIONS))
    values = np.round(100 / (1 + np.exp(-odds)), 1)
    rows = [["expert", *(f"x{number}" for number in range(QUESTIONS))]]
    rows += [[f"e{expert}", *map(str, row)] for expert, row in enumerate(values)]
    (folder / "wide.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    lines = (f"e{expert},x{number},{value}\n" for (expert, number), value in np.ndenumerate(values))
    (folder / "long.csv").write_text("expert,question,value\n" + "".join(lines))
    (folder / "rows.csv").write_text("expert,question,value\n" + "e1,q1,5\n" * 3_000_000)
    (folder / "cells.csv").write_text("expert,a\n" + "ab," * 8_000_000)
    (folder / "blank.csv").write_text("expert,a\n" + "\n" * 22_000_000 + "e,1\n" * 500_001)


def command(*arguments):
    """Runs the command here, and prints to standard error the CPU seconds that follow the reading of the table."""
    from elicit import cli
    from elicit.workflow.results import analyse_table

    marks, make_matrix, analysis = [], analyse_table.make_matrix, analyse_table.Analysis

    def marked(function):
        def call(*arguments, **options):
            result = function(*arguments, **options)
            marks.append(time.process_time())
            return result

        return call

    analyse_table.make_matrix, analyse_table.Analysis = marked(make_matrix), marked(analysis)
    try:
        sys.argv[1:] = arguments
        cli.main()  # as the console script does, which also tunes the garbage collector
    finally:
        peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
        print(json.dumps([time.process_time(), marks[1] - marks[0] if marks else 0, peak]), file=sys.stderr)


def measure(*arguments):
    """CPU seconds in all and of the analysis, peak megabytes, and what was said on standard error."""
    done = subprocess.run(
        [sys.executable, "-m", "tests.benchmarks.tables", "analyse", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    *said, figures = done.stderr.splitlines()
    return *json.loads(figures), " ".join(said)


def main():
    met = []
    with tempfile.TemporaryDirectory() as name:
        write_tables(folder := Path(name))
        for file, *options in (("wide.csv",), ("wide.csv", "--json"), ("long.csv", "--json")):
            whole, analysis, peak, said = measure(folder / file, *options)
            assert not said, said
            figure = (
                f"{whole:.1f} s, the analysis {analysis:.1f} s, ratio {whole / analysis:.2f}, {peak:.0f} MB"
            )
            met.append(
                report(
                    " ".join([file, *options]), figure, "2 and 400 MB", whole < 2 * analysis and peak < 400
                )
            )
        for file in ("rows.csv", "cells.csv", "blank.csv"):
            whole, _, peak, said = measure(folder / file)
            assert "more than the limit" in said, said
            figure = f"{whole:.1f} s, {peak:.0f} MB"
            met.append(report(f"Refusing {file}", figure, "10 s and 500 MB", whole < 10 and peak < 500))
    return met


if __name__ == "__main__":
    sys.exit(command(*sys.argv[1:]) if sys.argv[1:] else not all(main()))
