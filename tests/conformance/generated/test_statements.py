"""What a figure must mean, on random studies. ELICIT_FUZZ=25 runs 500 of them against the plain calculation."""

import html
import re
from copy import deepcopy
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pytest
from docx import Document

from elicit import ElicitError, open_study, risk
from elicit.risk.analyses.inputs import inputs_of
from elicit.workflow.results.export import export
from elicit.workflow.results.options import weigh_options
from tests import cases
from tests.conformance.generated import plain
from tests.conformance.generated.running import Running, codes, overall, table_of
from tests.conformance.generated.studies import (
    POOLINGS,
    THREE,
    any_study,
    faithful_study,
    histogram_study,
    pick,
    sound_study,
)
from tests.suite import scaled

pytestmark = [pytest.mark.slow, pytest.mark.random]
approx = pytest.approx
ONCE_WRONG = (8, 23, 53, 334)  # adjusted nodes that have a formula, and a remainder under the median


@pytest.fixture
def start(caller, tmp_path):
    def start(study, wording):
        return Running(caller, tmp_path / f"s{len([*tmp_path.glob('s*')])}", study, wording)

    return start


@pytest.mark.parametrize(
    ("make", "seed"),
    [
        *((any_study, seed) for seed in sorted({*range(scaled(20)), *ONCE_WRONG})),
        *((histogram_study, seed) for seed in range(scaled(6))),
    ],
)
def test_level_and_interval_are_those_of_the_plain_calculation(start, make, seed):
    running = start(study := make(seed), seed)
    result, values = running.result(), plain.values_in_use(study)
    level = plain.level(study, values)
    assert result.levels[0].value == approx(level, rel=0.005)

    # elicit has 5,000 trials, so each end lies within 1.5 percentage points of its level.
    draws = plain.overall_draws(study, table_of(result))
    for end, percent in zip(overall(result), (5, 95), strict=True):
        low, high = np.percentile(draws, [percent - 1.5, percent + 1.5], method="nearest")
        assert 0.98 * low <= end <= 1.02 * high, percent

    expected = plain.level(study, plain.values_in_use(replace(study, pooling="weighted", point=None)))
    if not 1 / 1.3 < level / expected < 1.3:
        assert codes(result) & {"pooling", "nonlinear"}
    assert not any(name in str(each) for each in result.doubts for name in running.experts)
    assert not codes(result) & {"units", "far_from_model"}

    export(running.caller, result, nodes := running.folder / "nodes.csv")
    model = risk.load_model(running.folder / "model.yaml")
    table = risk.read_node_table(nodes, model)
    assert risk.evaluate(model, risk.values_of(model, table)).metrics["PLL"] == approx(
        result.levels[0].value, rel=1e-9
    )
    assert not inputs_of(model, table).edits  # nobody has edited the export
    again = risk.simulate(model, table, method="overall").metrics["PLL"]
    assert [again.p05, again.p95] == approx(overall(result), rel=1e-9)

    if study.option:
        found = weigh_options(running.caller, result).comparison.options[study.option].reductions["PLL"]
        assert found == approx(level - plain.level(study, plain.with_option(study, values)), rel=0.01)


@pytest.mark.parametrize("seed", range(scaled(2)))
def test_a_panel_that_states_the_models_distributions_gets_the_models_level(start, seed):
    [level] = start(faithful_study(seed), seed).result().levels
    assert level.value == approx(level.model, rel=0.02)  # the limit on tails takes a little off


@pytest.mark.parametrize(
    ("make", "seed"),
    [
        *((any_study, seed) for seed in sorted({*range(scaled(2)), 17})),
        *((histogram_study, seed) for seed in range(scaled(1))),
    ],
)
def test_the_same_beliefs_give_the_same_result_in_other_words(start, make, seed):
    study = make(1000 + seed)
    # Equal weights change nothing either.
    other = (
        replace(study, pooling="weighted", weights=[3] * study.experts) if study.pooling == "mean" else study
    )
    one, two = start(study, seed).result(), start(other, seed + 1).result()
    assert one.levels[0].value == approx(two.levels[0].value, rel=1e-4)
    assert one.levels[0].at_medians == approx(two.levels[0].at_medians, rel=1e-4)
    assert one.levels[0].experts_mean == approx(two.levels[0].experts_mean, rel=1e-4)
    # Equal counts are spread over what an expert would round to them, and that depends on out_of.
    ends = np.log([overall(one), overall(two)])
    assert ends[0] == approx(ends[1], abs=0.06 * np.ptp(ends[0]))


@pytest.mark.parametrize("seed", sorted({*range(scaled(3)), 6}))
def test_a_decision_changes_the_result_or_says_that_it_does_not(start, seed):
    running, random = start(study := any_study(2000 + seed), seed), np.random.default_rng(seed)
    question = pick(random, sorted(each.id for each in running.asked.values()))
    weights = dict(zip(running.experts, (2 + random.random(study.experts)).tolist(), strict=True))
    choices = [
        ("pooling", "", pick(random, sorted({*POOLINGS} - {study.pooling, "weighted"}))),
        ("weights", "", weights),
        ("evidence", question, True),
        ("fit", question, pick(random, ["uniform", "weibull", "lognormal", "beta"])),
        ("lean", "", 0.45),
        ("override", pick(random, sorted(study.inputs)), 0.11),
    ]
    before, choice = running.result(), choices[seed % len(choices)]
    try:
        running.decide(*choice)
    except ElicitError:
        assert choice[0] == "fit"  # a family that cannot be fitted is refused
        return
    after = running.result()
    changed = (after.levels[0].value, overall(after)) != (before.levels[0].value, overall(before))
    said = [
        each for each in after.doubts if each.code == "unused_decision" and f"the {choice[0]}" in each.text
    ]
    in_use = choice[0] == "fit" and any(
        row.draw == question and row.distribution.startswith(choice[2]) for row in after.nodes
    )
    assert not said if changed else said or in_use, choice


@pytest.mark.parametrize("seed", range(scaled(2)))
def test_experts_who_are_less_sure_widen_the_interval(start, seed):
    study = sound_study(100 + seed)
    people = study.inputs["people"]
    people.shape, people.levels = ["range", "quantiles"][seed % 2], THREE
    people.answers = {each: (3, 4 + each / 10, 6) for each in range(study.experts)}
    unsure = deepcopy(study)
    unsure.inputs["people"].answers = {each: (0.5, 4 + each / 10, 30) for each in range(study.experts)}
    (low, high), (lower, higher) = (overall(start(each, seed).result()) for each in (study, unsure))
    assert lower < 0.9 * low
    assert higher > 1.1 * high


def test_sound_studies_raise_no_doubt_and_their_intervals_hold_the_truth(start):
    held, doubts = [], {}
    for seed in range(max(scaled(5), 5)):
        result = start(study := sound_study(seed), seed).result()
        truths, (low, high) = plain.true_levels(study), overall(result)
        held.append(np.mean((low <= truths) & (truths <= high)))
        doubts |= {seed: result.doubts} if result.doubts else {}
    assert 0.85 <= np.mean(held) <= 0.97
    assert not doubts


@pytest.mark.parametrize("seed", range(scaled(1)))
def test_every_channel_gives_the_same_figures_and_doubts(start, run, location, seed):
    running = start(any_study(3000 + seed), seed)
    result, where = running.result(), (running.study, "--db", location)
    shown, frame = (
        run("quantification", "show", *where, "--json").json,
        open_study(running.study, db=location).levels(),
    )
    assert shown["doubts"] == frame.attrs["doubts"] == list(map(asdict, result.doubts))
    assert shown["levels"][0]["value"] == frame["value"][0] == result.levels[0].value
    assert cases.overall(shown) == overall(result)
    for name in ("report.html", "report.docx"):
        run("report", *where, "--out", name)
    terminal = run("quantification", "show", *where)
    texts = [
        terminal.out + terminal.err,
        html.unescape(re.sub("<[^>]+>", " ", Path("report.html").read_text(encoding="utf-8"))),
        " ".join(each.text for each in Document("report.docx").element.iter("{*}p")),
    ]
    for text in (" ".join(each.split()) for each in texts):
        assert all(each.text in text for each in result.doubts)
        low, high = re.search(r"very likely between (\S+) and (\S+?)[.,]?\s", text).groups()
        assert [float(each.replace(",", "")) for each in (low, high)] == approx(overall(result), rel=0.05)
