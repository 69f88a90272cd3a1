"""What the experts' own uncertainty costs: `python -m tests.benchmarks.pools [quantiles] [overall]`.

The targets are for whole commands, in processor time. The exit code is 1 if one is missed. All answers are simulated.
"""

import csv
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from elicit import risk
from elicit.analysis.levels.node_rows import build_node_table
from elicit.demo.experts import typical_answers
from elicit.files.answer_table import TableOptions
from elicit.stats.simulated import simulate_panel
from elicit.workflow.results.analyse_table import analyse_table
from tests.benchmarks.risk import command, processor_time, report
from tests.conformance.panels import round_data_of
from tests.support import bundled

QUESTIONS, EXPERTS = 300, 12
REPEATS = 3


def elicit(*arguments):
    start = "from elicit.cli import main; main()"
    return command(sys.executable, "-c", start, *arguments, stderr=subprocess.DEVNULL)


def compared(jobs, peers):
    """The ratio of the best times, and its words. Jobs and peers take turns."""
    times = [(processor_time(job), processor_time(peer)) for job, peer in zip(jobs, peers, strict=True)]
    ours, peer = np.min(times, axis=0)
    return ours / peer, f"{ours:.2f} s / {peer:.2f} s = {ours / peer:.2f}"


def counts(seed):
    answers = simulate_panel(np.linspace(0.03, 0.6, QUESTIONS), EXPERTS, seed)
    return ["value"], np.round(100 * answers)[..., None]


def stated(seed):
    random = np.random.default_rng(seed)
    medians = random.normal(random.uniform(0, 5, QUESTIONS), 0.6, (EXPERTS, QUESTIONS))[..., None]
    sides = random.uniform(0.2, 1.3, (EXPERTS, QUESTIONS, 3)) * [-1, 0, 1]
    return ["q05", "q50", "q95"], np.exp(medians + sides).round(3)


def write_table(path, parts, answers):
    rows = ([f"E{expert}", f"q{n}", *answers[expert, n]] for expert, n in np.ndindex(EXPERTS, QUESTIONS))
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([["expert", "question", *parts], *rows])
    return path


def quantiles(folder):
    # Each run has other answers, since a process keeps the results for answers that it has seen.
    tables = [
        [write_table(folder / f"{kind.__name__}{seed}.csv", *kind(seed)) for seed in range(REPEATS)]
        for kind in (stated, counts)
    ]
    ratio, words = compared(*([elicit("analyse", path) for path in paths] for paths in tables))
    met = report(f"{QUESTIONS} quantile questions, time over as many counts", words, "3 at most", ratio <= 3)
    alone = ([partial(analyse_table, path, TableOptions()) for path in paths] for paths in tables)
    print(f"  Only reading and analysing: {compared(*alone)[1]}")
    return met


def overall(folder):
    source, methods = bundled("lashfire-ropax"), ("overall", "spread")
    answers = simulate_panel(typical_answers(source.questionnaire, source.model), 16, seed=0, lean=0.3)
    rows = build_node_table(round_data_of(source, answers)).rows
    risk.write_node_table(rows, table := folder / "nodes.csv")
    met = []
    for trials in (5_000, 100_000):
        simulate = partial(
            elicit, "risk", "simulate", "lashfire-ropax", "--values", table, "--trials", trials
        )
        ratio, words = compared(*([simulate("--method", each)] * REPEATS for each in methods))
        met.append(report(f"{trials:,} trials, overall over spread", words, "1.5 at most", ratio <= 1.5))
        alone = (partial(risk.simulate, source.model, rows, method=each, trials=trials) for each in methods)
        print(f"  Only the simulation: {compared(*([each] * REPEATS for each in alone))[1]}")
    return all(met)


if __name__ == "__main__":
    parts = {"quantiles": quantiles, "overall": overall}
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(not all([parts[name](Path(temporary)) for name in sys.argv[1:] or parts]))  # noqa: C419
