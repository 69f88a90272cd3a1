"""What a simulated panel thinks of one question. Each kind turns that into its own answers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from elicit.distributions import Floats
from elicit.study.question import Question, rounded

SCATTER = 0.5  # the standard deviation of the logarithm, or of the log-odds, between experts
SEED_SCATTER = 0.25  # experts are closer on facts of their own field


@dataclass(frozen=True)
class Views:
    """The `scores` are standard normal, with a row for each expert and a column for each central part."""

    typical: Floats  # for each central part
    scores: Floats
    caution: Floats  # how wide each expert's ranges are, where 1 fits their errors

    def at(self, question: Question, offsets: Sequence[float]) -> Floats:
        """Each expert's values at so many of their own standard deviations from their best estimate."""
        from scipy.special import expit, logit

        scatter = SCATTER if question.true_value is None else SEED_SCATTER
        steps = scatter * (self.scores + self.caution * np.array(offsets))
        if question.is_probability:
            return as_typed(question, expit(logit(self.typical) + steps))
        return as_typed(question, self.typical * np.exp(steps))


def as_typed(question: Question, values: Floats) -> Floats:
    """Within the question's limits, and with two digits, or as a whole number from 2 to 100."""
    size = question.out_of or 1
    shown = values * size
    whole = np.where((shown >= 2) & (shown < 100), np.round(shown), np.vectorize(_two_digits)(shown))
    return np.clip(whole / size, *question.stored_limits)


def _two_digits(number: float) -> float:
    return float(f"{number:.2g}") if number >= 2 else rounded(number, 1)
