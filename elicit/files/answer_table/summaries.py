"""Telling a summary, such as a mean or a total, from an expert or a question: by its heading, or by its figures."""

import math
import re
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence

import numpy as np

from elicit.distributions import Floats
from elicit.files.people import words
from elicit.tables.cells import NUMBER, Formula, Percent, Value

CHANCE = 1e-3  # figures make a summary only if an ordinary line would hit them less often than this
WORTH_A_NOTE = 0.05
LAST_LINES = 8  # summaries stand at the end
FEWEST_SUMMED_UP = 3
MOST_FIGURES = 100  # of a line; more add nothing to the proof

_STATISTIC = (
    r"(?:(?:grand|sub) ?)?totals?|sum|count|averages?|avg|means?|medians?|mode|geomean"
    r"|sd|st(?:andard|d)? ?dev\w*(?: [sp])?"
    r"|std|standard error|m(?:in|ax)imum|iqr|inter ?quartile range|variance|coefficient of variation"
    r"|(?:lower|upper|first|third|1st|3rd) quartile|quartile [13]|\d+(?:th)? percentile|consensus(?: reached)?"
    r"|percent(?:age)? (?:of )?(?:dis)?agreement|agreement percent|percent (?:dis)?agree\w*|percent [\d ]+"
    r"|(?:number|no|n) of (?:answers|responses|experts|respondents|ratings)"
    r"|summe|gesamt|mittelwert|durchschnitt|standardabweichung|anzahl|moyenne|mediane|ecart type|somme"
    r"|promedio|mediana|suma|desviacion (?:estandar|tipica)|stabw|spannweite|\u00f8"
    r"|(?:\d\d percent )?confidence interval|\d\d percent ci|(?:final|agreed|pooled|consensus) (?:value|estimate)"
)
_SURE = re.compile(
    r"(?:(?:group|panel|overall|row|column|arithmetic|geometric|weighted|round \d) )?"
    rf"(?:{_STATISTIC})(?: (?:score|rating|value|all|percent|sd|iqr|n \d+|of (?:all|the panel|experts)|round \d))*"
    r"|all experts"
)
# No person has such a name, though a question may.
_NO_NAME = re.compile(
    r"percent .*|.*\b(?:mean|median|average|avg|quartile|percentile|deviation|skewness|kurtosis|mittelwert|moyenne"
    r"|mediane|promedio|mediana)\b.*"
)
# These are also names, initials and the codes of questions.
_UNSURE = re.compile(
    r"max|min|n|modus|moda|media|range|spread|agreement|q1|q3|cv|se|mad|var|all|overall|panel|group|responses"
    r"|maximo|minimo|cov|rank|etendue"
)
_LIKE_A_NAME = re.compile(r"max|min|n|cv|se|mad|maximo")
_SAYS_SO = re.compile(
    r"modus|moda|media|range|spread|all|overall|panel|group|sd|de|mw"
)  # if the figures agree
# These are summaries if their figures are exactly this statistic.
_NAMED = {
    "minimum": re.compile(r"min|minimo|low(?:est)?(?: value| answer)?"),
    "maximum": re.compile(r"max|maximo|high(?:est)?(?: value| answer)?"),
    "count": re.compile(r"n|responses|answers|replies|valid n"),
    "lower quartile": re.compile(r"q1|[pq]25|25 percent"),
    "upper quartile": re.compile(r"q3|[pq]75|75 percent"),
    "geometric mean": re.compile(r"gm|geo ?m\w*"),
    "standard error": re.compile(r"sem?"),
}
_PLAIN_NUMBER = re.compile(rf"[-+]?{NUMBER}")


def _label(text: str) -> str:
    return words(text.replace("%", " percent "))


def is_summary_heading(text: str) -> bool:
    return bool(_SURE.fullmatch(_label(text)))


def by_heading(
    labels: Sequence[str],
    *,
    of_questions: bool = False,
    confirms: Callable[[int], bool] = lambda index: False,
) -> set[int]:
    """Which of these lines are summaries. An unsure label counts only in a block with a sure one.

    Just before the block stands the last expert, so there a label like a name needs more: `confirms` is asked.
    """
    plain = {text: _label(text) for text in set(labels)}
    sure = {
        text
        for text, label in plain.items()
        if _SURE.fullmatch(label) or (not of_questions and "@" not in text and _NO_NAME.fullmatch(label))
    }
    unsure = {text for text, label in plain.items() if _UNSURE.fullmatch(label)}
    found = {index for index, text in enumerate(labels) if text in sure}
    if not of_questions and _are_initials(labels, plain, found, unsure):
        return set()
    # Experts are often lettered up to N, and questions numbered from Q1.
    series = {"n"} if "m" in plain.values() else set()
    series |= {"q1", "q3"} if of_questions or "q2" in plain.values() else set()

    def belongs(index: int, step: int) -> bool:
        label = plain[labels[index]]
        if label in series and (step < 0 or of_questions):
            return False
        like_a_name = step < 0 and not of_questions and _LIKE_A_NAME.fullmatch(label)
        return not like_a_name or _is_paired(labels, plain, index) or confirms(index)

    _grow(found, {index for index, text in enumerate(labels) if text in unsure}, belongs)
    return found


def _are_initials(labels: Sequence[str], plain: dict[str, str], found: set[int], unsure: set[str]) -> bool:
    """Whether the only summary is an "SD" with an expert after it. The figures may still say otherwise."""
    if len(found) != 1 or plain[labels[min(found)]] != "sd":
        return False
    after = labels[min(found) + 1 :]
    return bool(after) and after[0] not in unsure


def _grow(found: set[int], unsure: set[int], belongs: Callable[[int, int], bool]) -> None:
    """Add the unsure lines beside each sure one, in both directions."""
    for start in sorted(found):
        for step in (-1, 1):
            index = start + step
            while index in unsure and index not in found and belongs(index, step):
                found.add(index)
                index += step


def _is_paired(labels: Sequence[str], plain: dict[str, str], index: int) -> bool:
    """Whether it is one of "Min" and "Max" side by side, or another such label stands before it."""
    near = {plain[text] for text in labels[max(0, index - 1) : index + 2]}
    return {"min", "max"} <= near or (index > 0 and bool(_UNSURE.fullmatch(plain[labels[index - 1]])))


def is_named_statistic(label: str, line: Sequence[Value], others: Sequence[Sequence[Value]]) -> bool:
    """Whether the line holds the very statistic of the others that its label names, such as their maximum."""
    figures = np.array([[figure(value) for value in each] for each in (line, *others)])
    return bool(others and _named_statistic(label, figures[0], figures[1:]))


def are_figures(texts: Collection[str]) -> bool:
    return bool(texts) and not any(math.isnan(figure(text)) for text in texts)


def figure(value: Value) -> float:
    value = value.result() if isinstance(value, Formula) else value
    if isinstance(value, Percent):
        return value.fraction * 100
    if isinstance(value, str):
        text = value.strip().removesuffix("%").strip()
        return float(text.replace(",", ".")) if _PLAIN_NUMBER.fullmatch(text) else math.nan
    return float(value) if isinstance(value, int | float) else math.nan


def by_figures(labels: Sequence[str], line: Callable[[int], Sequence[Value]]) -> dict[int, tuple[str, bool]]:
    """Which lines hold a statistic of the others, which one, and whether that is sure. `line` gives a line's cells."""
    count = len(labels)
    suspects = [index for index in range(count) if index == 0 or index >= count - LAST_LINES]
    suspects = [index for index in suspects if not _is_one_of_a_series(labels, index)]
    if count <= FEWEST_SUMMED_UP or not suspects:
        return {}
    figures = np.array([[figure(value) for value in line(index)[:MOST_FIGURES]] for index in range(count)])

    def statistic(index: int, others: Floats, chance: float) -> str:
        chance = 1 if _SAYS_SO.fullmatch(_label(labels[index])) else chance
        return _named_statistic(labels[index], figures[index], others) or _statistic(
            figures[index], others, chance
        )

    for start in suspects:
        others = figures[:start] if start else figures[1:]
        if len(others) >= FEWEST_SUMMED_UP and statistic(start, others, CHANCE):
            # Beside one summary, a second one needs far less proof.
            block = [index for index in suspects if index >= start] if start else [0]
            found = {index: statistic(index, others, math.sqrt(CHANCE)) for index in block}
            return {index: (name, True) for index, name in found.items() if name}
    name = _statistic(figures[-1], figures[:-1], WORTH_A_NOTE) if count - 1 in suspects else ""
    return {count - 1: (name, False)} if name else {}


def doubt(place: str, statistic: str) -> str:
    return (
        f"{place} equals the {statistic} of the others. That may be chance, so it was read as answers. "
        "If it is a summary, remove it."
    )


def _is_one_of_a_series(labels: Sequence[str], index: int) -> bool:
    """Whether the label is P6 after P5, or an address.

    That is a person, even if they have copied the panel's median.
    """
    label = labels[index]
    stem = re.sub(r"\d+", "#", label)
    if (
        any(each.fullmatch(_label(label)) for each in _NAMED.values())
        and re.sub(r"\d+", "#", labels[0]) != stem
    ):
        return False  # Q1 and Q3, or P25 and P75
    neighbours = (*labels[max(0, index - 2) : index], *labels[index + 1 : index + 2])
    return "@" in label or (stem != label and any(re.sub(r"\d+", "#", each) == stem for each in neighbours))


def _named_statistic(label: str, line: Floats, others: Floats) -> str:
    name = next((name for name, pattern in _NAMED.items() if pattern.fullmatch(_label(label))), "")
    given = np.isfinite(line) & (np.isfinite(others).sum(axis=0) >= 2)
    if not name or not given.any():
        return ""
    line, others = line[given], others[:, given]
    count = np.isfinite(others).sum(axis=0)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        values = {
            "minimum": np.nanmin(others, axis=0),
            "maximum": np.nanmax(others, axis=0),
            "count": count,
            "lower quartile": np.nanpercentile(others, 25, axis=0),
            "upper quartile": np.nanpercentile(others, 75, axis=0),
            "geometric mean": np.exp(np.nanmean(np.log(others), axis=0)),
            "standard error": np.nanstd(others, axis=0, ddof=1) / np.sqrt(count),
        }[name]
        grain = (
            0
            if name in ("minimum", "maximum", "count")
            else np.array([min(_grain(each), 1) for each in line])
        )
        return name if (abs(values - line) <= grain / 2 + 1e-9 * np.abs(line)).all() else ""


def _statistic(line: Floats, others: Floats, chance: float) -> str:
    given = np.isfinite(line) & (np.isfinite(others).sum(axis=0) >= 2)
    line, others = line[given], others[:, given]
    if len(line) < 2 or (chance < 1 and (others == line).all(axis=1).any()):
        return ""
    grain = np.array([_grain(value) for value in line])
    rounding = np.minimum(grain, 1) / 2 + 1e-9 * np.abs(line)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)  # an overflow only fails the comparison
        # An ordinary line hits a figure as often as the others do, or as its rounding allows within their range.
        width = np.maximum(np.nanmax(others, axis=0), line) - np.minimum(np.nanmin(others, axis=0), line)
        equal = (others == line).sum(axis=0) / np.isfinite(others).sum(axis=0)
        if np.prod(np.maximum(equal, grain / (width + grain))) >= chance:
            return ""
        return next(
            (name for name, values in _statistics(line, others) if (abs(values - line) <= rounding).all()), ""
        )


def _statistics(line: Floats, others: Floats) -> Iterator[tuple[str, Floats]]:
    yield "mean", np.nanmean(others, axis=0)
    yield "total", np.nansum(others, axis=0)
    low, median, high = np.nanpercentile(others, [25, 50, 75], axis=0)
    yield "median", median
    commonest = np.array(
        [np.unique(column, return_counts=True, equal_nan=False)[1].max() for column in others.T]
    )
    yield "mode", np.where((others == line).sum(axis=0) >= np.maximum(commonest, 2), line, np.nan)
    for lost in (1, 0):
        yield "standard deviation", np.nanstd(others, axis=0, ddof=lost)
        yield "variance", np.nanvar(others, axis=0, ddof=lost)
    yield "geometric mean", np.exp(np.nanmean(np.log(others), axis=0))
    yield "interquartile range", high - low
    yield "range", np.nanmax(others, axis=0) - np.nanmin(others, axis=0)


def _grain(value: float) -> float:
    """The coarsest of the steps in which people answer that gives this number."""
    steps = (10, 5, 1, 0.1, 0.01, 1e-3, 1e-4, 1e-5)
    return next((step for step in steps if abs(math.remainder(value, step)) < 1e-9), 1e-6)
