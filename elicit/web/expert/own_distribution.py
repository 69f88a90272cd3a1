"""The picture of what an expert's own answer implies, and the bins that take a histogram's chips."""

from html import escape

import numpy as np

from elicit.analysis.answers.distributions import own_curve
from elicit.languages import joined, phrase
from elicit.stats.curves import Curves
from elicit.study.question import Question, figure, rounded
from elicit.study.spread import LOGARITHMIC, Scale, scale_for
from elicit.web.widgets import paragraph

_TENTHS = np.array([0.1, 0.9])
_DRAWN = np.array([0.01, 0.99])
_STEPS, _HEIGHT = 80, 48


def ticks(scale: Scale) -> str:
    marks = "".join(f'<span style="left: {place:.1%}">{escape(text)}</span>' for place, text in scale.ticks)
    return f'<div class="ticks" aria-hidden="true">{marks}</div>'


def implied(question: Question, values: tuple[float, ...]) -> str:
    """The expert's distribution in words and, unless the chips already show it, as a picture."""
    curve = own_curve(question, values)
    low, high = curve.quantiles(_DRAWN)[0].tolist()
    if low == high:
        return paragraph(phrase("Your numbers are all the same, which says that you are certain."))
    words = paragraph(_in_words(question, curve))
    return words if question.is_histogram else _picture(question, curve, low, high) + words


def _in_words(question: Question, curve: Curves) -> str:
    low, high = ends = curve.quantiles(_TENTHS)[0]
    # A narrow distribution that lies far from 0 needs more digits.
    digits = 2 + int(np.ceil(np.log10(max(np.abs(ends).max() / (high - low), 1)))) if high > low else 12
    less, more = (figure(rounded(question.shown(each), min(digits, 12))) + question.suffix for each in ends)
    sentences = (
        phrase("You give 1 in 10 to less than {value}.", value=less),
        phrase("You give 1 in 10 to more than {value}.", value=more),
    )
    # Where one value holds weight of its own, such as a limit, no value has just a tenth beyond it.
    true = np.isclose(curve.cdf(ends)[0], _TENTHS)
    return joined(" ", *(sentence for sentence, is_true in zip(sentences, true, strict=True) if is_true))


def _picture(question: Question, curve: Curves, low: float, high: float) -> str:
    """The probability in each of equal steps along the scale, which suits a logarithmic scale too."""
    scale = scale_for(question, [question.shown(low), question.shown(high)])
    steps = np.linspace(scale.low, scale.high, _STEPS + 1)
    edges = (10**steps if scale.logarithmic else steps) / (question.out_of or 1)
    edges[0] = np.nextafter(edges[0], -np.inf)  # the weight on a lower limit belongs to the first step
    chances = np.diff(curve.cdf(edges)[0])
    # The weight on a limit is cut off at the top, or it would flatten all the rest.
    tallest = 1.1 * chances[1:-1].max() or chances.max()
    tops = _HEIGHT * (1 - np.minimum(chances / tallest, 1))
    outline = "".join(f"V{top:.1f}h1" for top in tops)
    label = phrase("Your answer as a picture. Higher is more likely.")
    return (
        f'<div class="spread own-curve"><svg viewBox="0 0 {_STEPS} {_HEIGHT}" preserveAspectRatio="none" role="img" '
        f'aria-label="{escape(label)}"><path d="M0 {_HEIGHT}{outline}V{_HEIGHT}Z"/></svg>{ticks(scale)}'
        f"{paragraph(joined(' ', label, phrase(LOGARITHMIC) * scale.logarithmic), 'unit')}</div>"
    )


def chip_bins(question: Question) -> str:
    """A line for each bin. A keyboard uses the field and its arrow keys, so the buttons are not in its way."""

    def button(step: int, sign: str, label: str) -> str:
        return (
            f'<button type="button" tabindex="-1" value="{step}" aria-label="{escape(label)}">{sign}</button>'
        )

    lines = []
    for part in question.parts:
        name = ", ".join(filter(None, (question.column_label, part.label)))
        label = escape(f"{name} ({phrase('chips')})")
        lines.append(
            f'<div class="bin"><div>{paragraph(part.label)}<i aria-hidden="true"></i></div>'
            + button(-1, "\u2212", phrase("One chip fewer: {bin}", bin=name))
            + f'<input type="text" inputmode="numeric" autocomplete="off" aria-label="{label}">'
            + button(1, "+", phrase("One chip more: {bin}", bin=name))
            + "</div>"
        )
    left = (
        f'<div class="chips-left" role="status">{escape(phrase("Chips left:"))} <b>{question.chips}</b></div>'
    )
    return (
        f"{paragraph(question.column_label, 'strong')}"
        f'<div class="bins" data-chips="{question.chips}">{"".join(lines)}{left}</div>'
    )
