"""Speed beside the krippendorff package and SciPy, and the growth of a full analysis.

python -m tests.benchmarks.stats_speed
"""

import multiprocessing
import resource
import sys
import time
import warnings

import krippendorff
import numpy as np
from scipy import stats

from elicit.stats import POOLS, find_flags, fit_answers, krippendorff_alpha, pool, summarise
from elicit.stats.agreement import METRICS
from elicit.stats.fitting import unround
from elicit.stats.simulated import simulate_panel


def best_times(*jobs, repeats):
    """Each job's best processor time, with the jobs taking turns."""
    times = np.zeros((repeats, len(jobs)))
    for repeat, index in np.ndindex(times.shape):
        start = time.process_time()
        jobs[index]()
        times[repeat, index] = time.process_time() - start
    return times.min(axis=0)


def compare(name, ours, peer, target, repeats):
    our_time, peer_time = best_times(ours, peer, repeats=repeats)
    ratio = peer_time / our_time
    print(f"{name}: {our_time * 1000:.2f} ms against {peer_time * 1000:.1f} ms, {ratio:.0f} times as fast")
    return ratio >= target


def alpha(name, matrix):
    def peer():
        return krippendorff.alpha(matrix, level_of_measurement="interval")

    assert abs(krippendorff_alpha(matrix).alpha - peer()) < 1e-9
    return compare(f"Interval alpha, 18 x 225, {name}", lambda: krippendorff_alpha(matrix), peer, 50, 15)


def scipy_fits(sample):
    """Each family by the `fit` method of its nearest SciPy distribution, with no goodness of fit."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        stats.beta.fit(sample, floc=0, fscale=1)
        stats.johnsonsb.fit(sample, floc=0, fscale=1)  # The logit-normal.
        stats.lognorm.fit(sample, floc=0)  # Not truncated, which gives SciPy a closed form.
        stats.triang.fit(sample)
        stats.uniform.fit(sample)
        # SciPy has no PERT, so it is let off that one.


def fits():
    columns = simulate_panel(np.linspace(0.03, 0.6, 20), 16, seed=0).T
    samples = [unround(np.sort(column), 100) for column in columns]
    return compare(
        "Fits to 20 questions of 16 answers",
        lambda: [fit_answers(column) for column in columns],
        lambda: [scipy_fits(sample) for sample in samples],
        5,
        5,
    )


def analyse(matrix):
    for column in matrix.T:
        summarise(column)
        fit_answers(column)
    for tier in np.array_split(matrix, 6, axis=1):
        krippendorff_alpha(tier, resamples=1000)
    for metric in METRICS:
        krippendorff_alpha(matrix, metric)
    find_flags(matrix, 100)
    for method in POOLS:
        pool(matrix, method, weights=np.ones(len(matrix)) if method == "weighted" else None)


def measure(experts, questions):
    """Seconds and peak megabytes for answers with two decimals, out of 100."""
    random = np.random.default_rng(0)
    means = random.uniform(0.02, 0.7, questions)
    matrix = random.beta(6 * means, 6 * (1 - means), (experts, questions)).round(4)
    analyse(matrix[:5, :12])
    (seconds,) = best_times(lambda: analyse(matrix), repeats=2)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def growth():
    results = {}
    for size in ((200, 500), (200, 1000), (50, 2000), (200, 2000)):
        with multiprocessing.get_context("spawn").Pool(1) as process:
            results[size] = seconds, megabytes = process.apply(measure, size)
        print(f"Full analysis of {size[0]} x {size[1]}: {seconds:.1f} s, {megabytes:.0f} MB")
    ratios = [results[200, 2000][0] / results[size][0] for size in ((200, 500), (50, 2000))]
    print(
        f"Four times the questions take {ratios[0]:.1f} times as long, four times the experts {ratios[1]:.1f}"
    )
    return results[200, 2000][1] < 1000 and max(ratios) < 5


if __name__ == "__main__":
    # The package's time grows with the square of the distinct values, so with few of them it is quick too.
    alpha("round numbers only", simulate_panel(np.linspace(0.02, 0.7, 225), 18, seed=0))
    met = [
        alpha("any whole numbers", np.random.default_rng(0).integers(0, 101, (18, 225)) / 100),
        fits(),
        growth(),
    ]
    sys.exit(0 if all(met) else "A target was missed.")
