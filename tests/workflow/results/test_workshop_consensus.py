"""A workshop's consensus, from the typed entry to the report. All answers are simulated."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy.special import expit, logit

from elicit.analysis.levels.intervals import HOLDS_AGREED
from elicit.analysis.levels.own_results import own_results
from elicit.analysis.levels.quantify import QUICK, Run
from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError
from elicit.files.roster import Person
from elicit.report.document import render_report
from elicit.report.tables.nodes import node_table, source_table
from elicit.report.tables.own_results import own_result_table
from elicit.risk import read_node_table, simulate
from elicit.store.database import Database
from elicit.workflow.core.access import AccessError, command_line
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.results import decisions, export, quantify
from elicit.workflow.results.analyse import analyse, experts_results
from elicit.workflow.results.report_data import report_data
from elicit.workflow.results.workshop_consensus import consensuses, record_consensus
from elicit.workflow.retention import archive, erase, mentions
from elicit.workflow.review import exclusions
from elicit.workflow.rounds import rounds
from elicit.workflow.rounds.cancelling import cancel_round
from tests.plain_distributions import mean_of_probability
from tests.support import KINDS, KINDS_MODEL, Desk, everything, kinds_answers, write_study

approx = pytest.approx
RUN = Run(trials=4000, panels=50)
AGREED_MEAN = mean_of_probability([0.10716, 0.17962, 0.27227], (0.25, 0.5, 0.75))
QUESTIONS = """
format: 1
title: Two barriers
tiers:
  t:
    premise: Imagine 100 leaks.
    questions:
      a: {text: "In how many does the valve fail?", feeds: loss.a}
      b: {text: "In how many does the alarm fail?", feeds: loss.b}
      view:
        text: Is it safe?
        kind: rating
        points: {1: Never, 5: Always}
        consensus: {at_least: 4, share: 0.5}
        feeds: nothing
"""
MODEL = """
format: 1
fault_trees:
  loss:
    top: {and: [a, b, c]}
    nodes:
      a: {probability: 0.5, source: expert}
      b: {probability: 0.5, source: expert}
      c: {probability: 0.5, source: consensus}
"""
A, B = (
    [0.10, 0.14, 0.18, 0.22, 0.26, 0.30],
    [0.30, 0.34, 0.46, 0.38, 0.42, 0.50],
)  # with the means 0.2 and 0.4


def study(caller, folder, questions=QUESTIONS, model=MODEL, experts=6):
    return Desk(caller, read_source(write_study(folder / "study", questions, model)), experts)


@pytest.fixture
def desk(caller, tmp_path):
    desk = study(caller, tmp_path, experts=[Person("Ada Lovelace"), *[Person()] * 5])
    desk.load(list(zip(A, B, [1] * 6, strict=True)))
    return desk


def agree(desk, question, *entries, reasoning="The valves are tested weekly.", **options):
    return desk.do(record_consensus, question, list(map(str, entries)), reasoning, **options)


def nodes(quantification):
    return {row.node: row for row in quantification.nodes}


def level(desk, **options):
    return desk.do(quantify.current, **options).levels[0].value


def methods(quantification):
    return {each.method: each for each in quantification.uncertainty}


def test_it_feeds_the_model_beside_the_answers_until_it_is_taken_back(desk):
    before = desk.do(quantify.freeze, "before", run=QUICK)
    assert "agreed" not in before.nodes[0].provenance
    assert agree(desk, "t.a", "1 in 8").notes == ['"1 in 8" was read as 12.5 out of 100.']
    made = desk.do(quantify.freeze, "after", run=Run(trials=50, panels=50))
    row = nodes(made)["loss.a"]
    assert (row.source, row.probability, row.is_agreed) == ("consensus", 0.125, True)
    facts = [row.provenance[key] for key in ("pooled", "answers", "agreed_by", "placeholder", "reasoning")]
    assert facts == [approx(0.2), 6, 6, "no", "The valves are tested weekly."]
    assert (made.levels[0].value, made.individual_levels[0].value) == approx((0.025, 0.04))
    assert "in its place, loss would be 0.04." in " ".join(export.caveats(made))
    assert [row[1] for row in node_table(made, everything=True).rows] == [
        "workshop consensus",
        "panel",
        "model (consensus)",  # the model's own word for its source
    ]
    assert ("The consensus of a workshop", "1") in source_table(made).rows
    desk.do(decisions.take_back, DecisionKind.CONSENSUS, "t.a", "The group met again")
    assert (level(desk), desk.do(consensuses)) == (approx(0.04), [])
    assert [desk.do(quantify.confirm, name) for name in ("before", "after")] == [[], []]
    assert [each.choice for each in desk.do(decisions.decisions)] == ["12.5 out of 100", "taken back"]


@pytest.mark.parametrize(
    ("entries", "options", "words"),
    [
        (["5-10"], {}, "is a range"),
        (["150"], {}, "above 100"),
        (["n/a"], {}, "no number"),
        ([""], {}, "no number"),
        ([2, 10, 30], {}, "percentiles"),
        ([2, 10], {"percentiles": "5,50,95"}, "takes 3 numbers"),
        ([30, 10, 2], {"percentiles": "5,50,95"}, "does not rise"),
        ([10, 10, 10], {"percentiles": "5,50,95"}, "certain"),
        ([2, 10, 30], {"percentiles": "5,95,40"}, "rising numbers"),
        ([2, 10, 30], {"percentiles": "nan,50,95"}, "rising numbers"),
        ([10], {"experts": 7}, "from 3 to 6"),
        ([10], {"reasoning": " "}, "is empty"),
        ([10], {"reasoning": "As Lovelace said."}, "without an expert's name"),
    ],
)
def test_what_is_refused_changes_nothing(desk, entries, options, words):
    before = everything(desk.caller)
    with pytest.raises(ElicitError, match=words):
        agree(desk, "t.a", *entries, **options)
    assert everything(desk.caller) == before


def test_agreed_quantiles_give_the_spread(desk, tmp_path):
    # These are the quartiles of Beta(2, 8), by scipy.stats.beta.ppf.
    agree(desk, "t.a", 10.716, 17.962, 27.227, percentiles="25 50 75")
    desk.do(decisions.decide, DecisionKind.OVERRIDE, "loss.b", 1, "To leave one input")
    row = nodes(desk.do(quantify.current))["loss.a"].value()
    assert row.probability == approx(AGREED_MEAN)
    assert row.distribution.quantile([0.25, 0.5, 0.75]) == approx([0.10716, 0.17962, 0.27227])
    desk.do(decisions.decide, DecisionKind.FIT, "t.a", "beta", "As the group saw it")
    made = desk.do(quantify.current, run=RUN)
    row = nodes(made)["loss.a"].value()
    assert (row.distribution.alpha, row.distribution.beta) == approx((2, 8), rel=0.01)
    spread = methods(made)["spread"].levels["loss"]
    assert (spread.p05, spread.p95) == approx((0.04102 / 2, 0.42914 / 2), rel=0.08)
    desk.do(lambda caller, _: export.export(caller, made, tmp_path / "nodes.csv"))
    again = simulate(desk.source.model, read_node_table(tmp_path / "nodes.csv"), method="spread", trials=4000)
    assert again.top_events["loss"].p95 == approx(spread.p95)


def test_one_agreed_value_keeps_the_experts_spread(desk):
    agree(desk, "t.a", 40)
    fitted = nodes(desk.do(quantify.current))["loss.a"].value().distribution
    low, high = fitted.quantile([0.05, 0.95])
    assert fitted.mean() == approx(0.4, rel=0.005)
    assert high - low > np.ptp(A) * 0.9
    assert "outside the range" in desk.do(consensuses)[0].note
    agree(desk, "t.a", 0)
    made = desk.do(quantify.current, run=Run(trials=50, panels=50))
    assert "does not mean that there is no risk" in " ".join(made.notes)
    assert "holds fixed 1 asked input" in methods(made)["spread"].note


def test_the_panel_interval_never_narrows_without_a_word(desk):
    whole = methods(desk.do(quantify.current, run=RUN))["panel"].levels["loss"]
    agree(desk, "t.a", 20)
    made = desk.do(quantify.current, run=RUN)
    part = methods(made)["panel"].levels["loss"]
    assert whole.p05 < part.p05 < part.p95 < whole.p95
    assert part.caution == HOLDS_AGREED
    assert (made.individual_levels[0].low, made.individual_levels[0].high) == (whole.p05, whole.p95)
    desk.do(rounds.close_round), desk.do(rounds.open_round, ["t.view"])
    agree(desk, "t.b", 40)
    made = desk.do(quantify.current, run=RUN)
    assert methods(made)["panel"].levels == {}
    assert "does not make the result certain" in methods(made)["panel"].note
    assert [(each.agreed, each.low is None) for each in made.by_round] == [(1, False), (2, True)]
    assert made.across_rounds == {}


def test_impact_follows_the_consensus_and_own_results_do_not(desk):
    agree(desk, "t.a", 12)
    found = desk.do(analyse)
    assert found.shares == {"t.b": 1}
    assert any("no impact" in note for note in found.notes)
    own = desk.do(experts_results)
    assert own.panel["loss"] == approx(0.12 * 0.4 / 2)
    assert sorted(each.levels["loss"] for each in own.experts) == approx(sorted(np.multiply(A, B) / 2))


def test_the_evidence_is_that_of_the_group(desk):
    found = agree(desk, "t.a", 12, experts=4)
    assert (found.row.grade, found.row.used, level(desk)) == ("insufficient", False, approx(0.04))
    assert "decide evidence" in found.notes[-1]
    assert "on t.a is not used" in " ".join(desk.do(quantify.current).notes)
    desk.do(decisions.decide, DecisionKind.EVIDENCE, "t.a", True, "A small workshop")
    row = nodes(desk.do(quantify.current))["loss.a"]
    assert (row.probability, row.provenance["grade"]) == (0.12, "insufficient")
    for expert in desk.experts[:4]:
        desk.do(exclusions.exclude, expert, None, "Answered for another plant")
    row = nodes(desk.do(quantify.current))["loss.a"]
    assert (row.probability, row.provenance["placeholder"], row.is_agreed) == (0.5, "yes", False)
    with pytest.raises(ElicitError) as refusal:
        agree(desk, "t.b", 12)
    assert refusal.value.code is Code.TOO_FEW


def test_asking_again_makes_it_out_of_date(desk):
    agree(desk, "t.a", 10), agree(desk, "t.b", 30)
    desk.do(rounds.close_round), desk.do(rounds.open_round, ["t.a"])
    made = desk.do(quantify.current)
    assert [(row.question, row.used) for row in made.agreed] == [("t.a", False), ("t.b", True)]
    assert made.levels[0].value == approx(0.2 * 0.3 / 2)
    assert "asked again" in " ".join(made.notes)
    assert desk.do(decisions.decisions)[0].choice == "10 out of 100, out of date"
    agree(desk, "t.a", 16)
    assert (level(desk), level(desk, number=1)) == approx((0.16 * 0.3 / 2, 0.1 * 0.3 / 2))
    with pytest.raises(ElicitError, match="Take the consensus back"):
        desk.do(cancel_round)
    # An analyst sees nothing of the open round, and cannot undo what the panel agreed on.
    first = quantify.current(desk.analyst, desk.study)
    seen = decisions.decisions(desk.analyst, desk.study), report_data(desk.analyst, first).decisions
    assert "16 out of" not in repr((seen, first, consensuses(desk.analyst, desk.study)))
    assert [each.choice for each in seen[1]] == ["10 out of 100", "30 out of 100"]
    with pytest.raises(AccessError):
        decisions.take_back(desk.analyst, desk.study, DecisionKind.CONSENSUS, "t.b", "I disagree")


def test_the_consensus_rule_of_a_rating_is_another_thing(desk):
    found = agree(desk, "t.view", "always")
    (row,) = [each for each in desk.do(quantify.current).questions if each.question == "t.view"]
    assert (row.consensus, row.agreed, found.row.used, found.row.pooled) == (
        False,
        5,
        False,
        "median 1 (Never)",
    )


FORK = """
format: 1
event_trees:
  loss:
    frequency: 1
    branches:
      a: {probability: 0.5, source: expert, scenario: bad}
      b: {probability: 0.5, source: expert, scenario: good}
scenarios: {bad: {cost: 1}, good: {cost: 0}}
metrics: {cost: {sum: cost}}
"""


def test_pooled_branches_give_way_to_an_agreed_one(caller, tmp_path):
    desk = study(caller, tmp_path, model=FORK)
    desk.load(list(zip(A, B, [1] * 6, strict=True)))
    agree(desk, "t.a", 25)
    assert [row.probability for row in desk.do(quantify.current).nodes] == approx([0.25, 0.75])
    assert "scaled by 1.33" in agree(desk, "t.b", 50).row.note
    assert [row.probability for row in desk.do(quantify.current).nodes] == approx([1 / 3, 2 / 3])


def test_an_adjustment_scales_it_and_an_override_replaces_it(caller, tmp_path):
    adjustment = "adjustments: {half: {reason: A test, scale: [loss.a, loss.b], total: 0.25}}"
    desk = study(caller, tmp_path, QUESTIONS + adjustment)
    desk.load(list(zip(A, B, [1] * 6, strict=True)))
    assert "The adjustment half scales it." in agree(desk, "t.a", 10).notes
    row = nodes(desk.do(quantify.current))["loss.a"]
    assert (row.source, row.probability, row.provenance["agreed"]) == ("adjusted", approx(0.05), 0.1)
    desk.do(decisions.decide, DecisionKind.OVERRIDE, "loss.a", 0.01, "Test data")
    made = desk.do(quantify.current)
    assert (nodes(made)["loss.a"].is_agreed, made.agreed[0].used) == (False, False)
    assert "An override sets loss.a" in made.agreed[0].note


def test_a_derived_node_follows_an_agreed_source_and_an_agreed_ratio(caller, tmp_path):
    questions = QUESTIONS.replace("feeds: loss.b", "feeds: nothing") + (
        "adjustments: {shore: {reason: A test, scale: {shore.a: loss.a}, gate: shore, of: loss, ratio: t.b}}"
    )
    model = """
format: 1
fault_trees:
  loss: {top: {or: [a]}, nodes: {a: {probability: 0.5, source: expert}}}
  shore: {top: {or: [a]}, nodes: {a: {probability: 0.5, source: expert}}}
"""
    desk = study(caller, tmp_path, questions, model)
    desk.load(list(zip(A, B, [1] * 6, strict=True)))
    agree(desk, "t.a", 10.716, 17.962, 27.227, percentiles="25 50 75"), agree(desk, "t.b", 50)
    made = desk.do(quantify.current, run=RUN)
    assert nodes(made)["shore.a"].probability == approx(AGREED_MEAN / 2)
    assert [row.used for row in made.agreed] == [True, True]
    highs = {name: each.p95 for name, each in methods(made)["spread"].levels.items()}
    high = expit(logit(0.17962) + (logit(0.27227) - logit(0.17962)) * 1.6449 / 0.6745)
    assert highs == approx({"loss": high, "shore": high / 2}, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("model", [KINDS_MODEL, None], ids=["model", "none"])
def test_every_kind_of_question(caller, tmp_path, model):
    desk = study(caller, tmp_path, KINDS, model, experts=5)
    for expert in range(5):
        desk.hand_in(desk.book(expert).fill(kinds_answers(expert)))
    agree(desk, "t.spreads", 25), agree(desk, "t.fails", 2, 15, 45), agree(desk, "t.size", 33, 33, 33)
    assert agree(desk, "t.hours", 3, 12, 200).row.agreed == "3 / 12 / 200 hours (percentiles 5 / 50 / 95)"
    assert agree(desk, "t.causes", 2, 1, 3).row.agreed == "Rust 2; Impact 1; Frost 3 (rank, 1 to 3)"
    desk.do(decisions.decide, DecisionKind.LEAN, "", 0.5, "To be careful")
    made = desk.do(quantify.freeze, "all", run=Run(trials=50, panels=20))
    agreed = {row.node: row.probability for row in made.nodes if row.source == "consensus"}
    third = dict.fromkeys(["leak.small", "leak.medium", "leak.large"], 1 / 3)
    assert agreed == approx(
        {"fire.spreads": 0.25, "fire.valve": mean_of_probability([0.02, 0.15, 0.45]), **third}
    )
    assert desk.do(quantify.confirm, "all") == []


def test_exports_and_the_report_mark_it(desk):
    agree(desk, "t.a", 5, 12, 30, percentiles="5,50,95", reasoning="=Tested <b>weekly</b>")
    made = desk.do(quantify.current, run=Run(trials=50, panels=20))

    def exported(suffix):
        return export.export_bytes(desk.caller, made, suffix)

    row = next(csv.DictReader(io.StringIO(exported(".csv").decode("utf-8-sig"))))
    assert (row["source"], float(row["pooled"])) == ("consensus", approx(0.2))
    assert float(row["agreed"]) == approx(mean_of_probability([0.05, 0.12, 0.3]))
    assert json.loads(exported(".json"))["agreed"][0]["levels"] == [0.05, 0.5, 0.95]
    assert b"consensus of a workshop" in exported(".xml")
    reasoning = load_workbook(io.BytesIO(exported(".xlsx")))["Workshop consensus"][2][-1]
    assert (reasoning.value, reasoning.data_type) == ("=Tested <b>weekly</b>", "s")
    report = render_report(report_data(desk.caller, made))
    for words in (
        "=Tested &lt;b&gt;weekly",
        "(consensus held fixed)",
        "the consensus of fewer than nine experts: 1.",
        "The consensus of a workshop sets 1 more",
    ):
        assert words in report


def test_erasure_and_the_archive_cover_the_reasoning(desk, tmp_path):
    agree(desk, "t.a", 12, reasoning="Ada knows these valves.")  # only a surname is refused
    desk.do(quantify.freeze, "final", run=QUICK)
    desk.do(erase.finish)
    doubtful = desk.do(mentions.list_mentions)  # a short first name could be any word
    desk.do(mentions.decide_mentions, [each.id for each in doubtful])
    assert "Ada" not in str(everything(desk.caller))
    desk.do(archive.write_archive, file := Path(tmp_path, "study.zip"))
    with Database(str(tmp_path / "other.sqlite"), create=True) as other:
        archive.load_archive(caller := command_line(other), file)
        (row,) = consensuses(caller, desk.study)
        assert (row.used, row.reasoning) == (True, "[erased] knows these valves.")
        assert quantify.confirm(caller, desk.study, "final") == []


def test_a_consensus_is_checked_against_at_most(caller, tmp_path):
    desk = study(caller, tmp_path, QUESTIONS.replace("feeds: loss.a", "feeds: loss.a, at_most: b"))
    desk.load(list(zip(A, B, [1] * 6, strict=True)))
    assert agree(desk, "t.a", 30).notes == []
    assert 'higher than the pooled answer for "B"' in agree(desk, "t.a", 41).notes[0]
    assert agree(desk, "t.b", 45).notes == []
    assert 'lower than the consensus for "A"' in agree(desk, "t.b", 35).notes[0]
    assert ["should not be" in each.note for each in desk.do(consensuses)] == [True, True]


def test_an_expert_s_gap_does_not_call_the_consensus_the_panel_s_answer(desk):
    agree(desk, "t.a", 90)
    gaps = " ".join(row[-1] for row in own_result_table(own_results(desk.round_data())).rows)
    assert "10 out of 100, and the workshop's consensus 90." in gaps
    assert "the panel 90" not in gaps


def test_opening_a_round_tells_which_consensus_it_ends(desk):
    agree(desk, "t.a", 12)
    ended = []
    for asked in (["t.b"], None, None):
        desk.do(rounds.close_round)
        ended.append((desk.do(rounds.agreed_questions), desk.do(rounds.open_round, asked).outdated))
    assert ended == [({"t.a"}, 0), ({"t.a"}, 1), (set(), 0)]
