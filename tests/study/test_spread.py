"""The places of the marks in the picture of the panel's spread."""

import math
import random
from dataclasses import replace

import pytest

from elicit.study.answers import Response, State
from elicit.study.assignment import Feedback
from elicit.study.question import Question
from elicit.study.spread import spread_of
from tests.suite import scaled

COUNT = Question("q", "t")
FREE = Question("q", "t", kind="quantity", is_probability=False, out_of=None, minimum=None, maximum=None)


def spread(question, q1, median, q3, own):
    return spread_of(question, Feedback(Response(State.ANSWERED, (own,)), (median,), (q1,), (q3,)))


def test_a_count_stands_on_a_round_scale_from_zero():
    found = spread(COUNT, 0.05, 0.1, 0.2, 0.3)
    (strip,) = found.strips
    assert found.scale.ticks == [(0, "0"), (0.25, "10"), (0.5, "20"), (0.75, "30"), (1, "40")]
    assert (strip.q1, strip.median, strip.q3, strip.own) == (0.125, 0.25, 0.5, 0.75)
    assert strip.description == (
        "The middle half of the panel is from 5 to 20, and its median is 10. Your last answer is 30."
    )


@pytest.mark.parametrize("question", [COUNT, FREE, replace(FREE, logarithmic=True), replace(FREE, minimum=0)])
def test_each_mark_read_off_the_scale_gives_its_number(question):
    draw = random.Random(1)
    for _ in range(scaled(500)):
        size = 1 if question.is_probability else 10.0 ** draw.randint(-90, 90)
        pool = [1, 0.5, draw.random(), draw.random(), draw.random() / 1e4]
        pool += [0] * (not question.logarithmic) + [-draw.random(), -1] * (question is FREE)
        *panel, own = (size * draw.choice(pool) for _ in range(4))
        found = spread(question, *sorted(panel), own)
        (strip,), ticks = found.strips, found.scale.ticks
        along = math.log10 if found.scale.logarithmic else float
        low, high = (along(float(text)) for _, text in (ticks[0], ticks[-1]))
        marks = zip((strip.q1, strip.median, strip.q3, strip.own), (*sorted(panel), own), strict=True)
        for place, number in [*((at, question.shown(each)) for at, each in marks), *ticks]:
            assert (along(float(number)) - low) / (high - low) == pytest.approx(place, abs=0.002)
        assert 2 <= len(ticks) <= 8
        assert not question.is_probability or 0 <= float(ticks[0][1]) < float(ticks[-1][1]) <= 100
