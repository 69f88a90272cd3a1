"""Agreement with other tools, flag rates, and how the interval and the fits behave on simulated panels.

python -m tests.benchmarks.stats_accuracy
"""

import numpy as np

from elicit.stats import fit_answers, krippendorff_alpha
from elicit.stats.simulated import simulate_panel
from tests.stats import peers
from tests.stats.panels import flag_rates, published_quartiles, reference_folder


def agreement_with_peers(reference):
    published = [error for name in peers.DELFT for error in peers.published_score_errors(reference, name)]
    for name, errors in (
        ("Alpha and W", list(peers.agreement_errors(reference))),
        ("aggreCAT, pools of best estimates", list(peers.pool_errors(reference))),
        ("aggreCAT, pool of distributions", list(peers.distribution_pool_errors(reference))),
        ("EXCALIBUR, published scores", published),
        (
            "SHELF, our squared error less its",
            [ours - its for ours, its in peers.shelf_squared_errors(reference)],
        ),
    ):
        print(f"{name}: {len(errors)} figures, largest difference {max(errors):.2g}")


def flags(reference):
    for experts, lean in ((16, 0), (16, 0.3), (10, 0), (5, 0), (3, 0)):
        rates = flag_rates(reference, 1000, experts, lean)
        print(
            f"Flags, {experts} experts, lean {lean}:",
            ", ".join(f"{key} {rate:.1%}" for key, rate in rates.items()),
        )


def intervals(q1, means, q3):
    """How often the interval holds the alpha that a crowd of such experts gives, on 500 tiers of 15 questions."""
    crowd, random = simulate_panel(means, 20_000, 0, q1=q1, q3=q3, lean=0.3), np.random.default_rng(0)
    for experts in (16, 10, 5):
        held = []
        for seed in range(500):
            tier = crowd[:, random.choice(len(means), 15, replace=False)]
            result = krippendorff_alpha(random.choice(tier, experts), resamples=1000, seed=seed)
            held.append(result.low <= 1 - tier.var(axis=0).mean() / tier.var() <= result.high)
        print(f"Alpha's 95 % interval, {experts} experts: holds the true value in {np.mean(held):.0%}")


def fits(q1, means, q3):
    for experts in (16, 200):
        panels = np.hstack([simulate_panel(means, experts, seed, q1=q1, q3=q3) for seed in range(20)])
        best = [fit for column in panels.T if (fit := fit_answers(column).best)]
        shift = np.mean([fit.mean_shift for fit in best])
        print(
            f"Fits, {experts} experts: {len(best) / panels.shape[1]:.0%} acceptable, mean shifted by {shift:+.1%}"
        )


if __name__ == "__main__":
    folder = reference_folder()
    agreement_with_peers(folder)
    flags(folder)
    intervals(*np.hstack(published_quartiles(folder)))
    fits(*np.hstack(published_quartiles(folder)))
